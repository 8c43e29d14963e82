import type { Action } from 'redux';
import type { Observable } from 'rxjs';

/** Registered, so that the ESM and CommonJS builds recognise each other's streams. */
export const HOST = Symbol.for('epic-runtime.host');

/** What a `condition` said about a request: run it, skip it, or what it threw. */
export type Verdict = boolean | { readonly error: unknown };

/** An `asyncEpic`'s say on a request, given the state before it. */
export type Condition = (request: Action, state: unknown) => Verdict;

/** The caller's end of `runtime.request`. It travels beside the action, never on it. */
export interface Ticket {
  readonly signal: AbortSignal | undefined;
  /** One function for each `asyncEpic` that took the request, which stops its work. */
  readonly takers: ((reason: Error) => void)[];
  readonly resolve: (result: unknown) => void;
  readonly reject: (error: unknown) => void;
}

/** Something in flight, which `whenIdle` waits for. */
export interface Work {
  /** Runs `emit` as a consequence of the action that began the work, and dispatches afterwards. */
  resume(emit: () => void): void;
  end(): void;
}

/** What the runtime knows about the action that is being delivered. */
export interface ActionContext {
  readonly ticket?: Ticket | undefined;
  readonly verdicts?: ReadonlyMap<Condition, Verdict> | undefined;
}

/** The runtime behind an `action$`. Operators work without one, as plain RxJS. */
export interface EpicHost {
  route(types: readonly string[]): Observable<Action>;
  context(): ActionContext | undefined;
  begin(): Work;
  /** Has `condition` asked before each request of this type is reduced. Returns the undo. */
  screen(type: string, condition: Condition): () => void;
  report(error: unknown, action: Action): void;
  /** Hears of work that returned a Promise, which a marble test can't wait for. */
  promised(type: string): void;
}

/** The host of a stream that came straight from a runtime. */
export function hostOf(stream: object): EpicHost | undefined {
  return (stream as { [HOST]?: EpicHost })[HOST];
}
