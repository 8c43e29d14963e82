import { includesAll, isCopy } from '../../action/copies.js';
import type { Hop } from '../../kernel/hop.js';
import type { Kernel } from '../../kernel/kernel.js';
import { key } from '../../kernel/key.js';
import type { RequestAction } from '../async-actions.js';
import type { Job, Outcome, Waiter } from '../job/job.js';
import { abortErrorOf, onAbort } from './on-abort.js';

/** What became of one request action in the stores that it reached. */
export interface RequestLog {
  /** One decision for each handler that was asked about the request. */
  readonly decisions: Decision[];
  caller: Caller | undefined;
}

export interface Decision {
  readonly handler: object;
  readonly job: Job | undefined;
  /** Why the request was skipped, for the caller's `AbortError`. */
  readonly reason?: string | undefined;
  /** An `accepted` request becomes `taken` once the reducers have had it. */
  stage: 'skipped' | 'joined' | 'accepted' | 'taken';
  /** What `condition` or `key` threw, which is the request's failure. */
  readonly failure?: { readonly error: unknown };
}

export const REQUEST_LOG = key<RequestLog>('requestLog');
/** The key under which the hop that `request` dispatches keeps its caller. */
export const CALLER = key<Caller>('caller');

export function logOf(hop: Hop): RequestLog {
  return hop.note(REQUEST_LOG) ?? hop.addNote(REQUEST_LOG, { decisions: [], caller: undefined });
}

/** A copy of the request that came out of a store's middleware during its dispatch. */
interface Arrival {
  readonly store: Kernel;
  readonly hop: Hop;
  readonly action: RequestAction;
  /** Whether middleware passed this copy to `next` while handling the original request. */
  readonly handedOn: boolean;
}

/** One call of `request`, which waits for the ending of its own action. */
export class Caller implements Waiter {
  readonly #request: RequestAction;
  readonly #signal: AbortSignal | undefined;
  readonly #resolve: (result: unknown) => void;
  readonly #reject: (error: unknown) => void;
  readonly #jobs: Job[] = [];
  /** The copies that have arrived. They are gathered only while the request is being dispatched. */
  #arrivals: Arrival[] | undefined = [];
  #stopListening: (() => void) | undefined;
  #settled = false;

  constructor(
    request: RequestAction,
    signal: AbortSignal | undefined,
    resolve: (result: unknown) => void,
    reject: (error: unknown) => void,
  ) {
    this.#request = request;
    this.#signal = signal;
    this.#resolve = resolve;
    this.#reject = reject;
  }

  get taken(): boolean {
    return this.#jobs.length > 0;
  }

  arrived(arrival: Arrival): void {
    if (isCopy(arrival.action, this.#request)) this.#arrivals?.push(arrival);
  }

  /**
   * Call this once the middleware is done. It makes the caller wait for the jobs of the caller's
   * own action, and returns that action's logs.
   */
  attach(): RequestLog[] {
    const logs = hopsToAwait(this.#arrivals ?? [], this.#request).map(logOf);
    this.#arrivals = undefined;
    for (const log of logs) {
      log.caller = this;
      for (const { job, stage } of log.decisions)
        if (job && stage !== 'accepted') this.waitFor(job);
    }
    this.checkSignal();
    if (this.#signal && !this.#settled) {
      this.#stopListening = onAbort(this.#signal, () => this.checkSignal());
    }
    return logs;
  }

  waitFor(job: Job): void {
    this.#jobs.push(job);
    job.addWaiter(this);
    this.checkSignal();
  }

  checkSignal(): void {
    if (!this.#signal?.aborted) return;
    const reason = abortErrorOf(this.#signal, `"${this.#request.type}"`);
    if (!this.taken) this.settle({ kind: 'aborted', value: reason });
    for (const job of this.#jobs) job.removeWaiter(this, reason);
  }

  settle({ kind, value }: Outcome): void {
    this.#settled = true;
    this.#stopListening?.();
    if (kind === 'success') this.#resolve(value);
    else this.#reject(value);
  }
}

/**
 * Picks the hops that carry the caller's own request. Middleware may also send other requests of
 * the same type, such as a prefetch, whose results the caller must not get. In each store the first
 * choice is the very action, the second is a copy with the whole payload, and the third is the only
 * action that middleware handed to `next` in the request's place.
 */
function hopsToAwait(arrivals: readonly Arrival[], request: RequestAction): Hop[] {
  // The usual case. The search would add a tenth to a request's time.
  const [first] = arrivals;
  if (first?.action === request && arrivals.length === 1) return [first.hop];
  const isWhole = ({ action }: Arrival): boolean => includesAll(action.payload, request.payload);
  const own = new Set<Hop>();
  for (const store of new Set(arrivals.map((each) => each.store))) {
    const here = arrivals.filter((each) => each.store === store);
    const handedOn = here.filter((each) => each.handedOn);
    const found =
      here.find(({ action }) => action === request) ??
      handedOn.find(isWhole) ??
      (handedOn.length === 1 ? handedOn[0] : here.find(isWhole));
    if (found) own.add(found.hop);
  }
  return [...own];
}
