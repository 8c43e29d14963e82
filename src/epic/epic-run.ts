import type { Action } from 'redux';
import { tap, type Observable, type Subscriber } from 'rxjs';
import type { Emitter } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import type { State } from '../kernel/state.js';
import { ADVISOR, HEARD } from './epic-host.js';
import type { Advisor, EpicHost, EpicPlan, RunEnd } from './epic-host.js';
import type { Failure } from './restart-policy.js';
import type { RunMonitor } from './run-monitor.js';
import { StateStream, Stream } from './streams.js';

/** Stands for all of a run's subscriptions to `state$`, where it isn't known which one failed. */
const ALL = -1;

/**
 * One subscription to an epic: the streams that the epic gets, and what the epic was doing if it
 * fails.
 */
export class EpicRun implements EpicHost {
  readonly kernel: Kernel;
  readonly emitter: Emitter;
  declare readonly advisor?: Advisor;
  ended: RunEnd | undefined;
  /** The part of a combined epic whose output is on its way through this epic's operators. */
  emittingPart: Emitter | undefined;
  /**
   * The subscriptions to `state$` that the epic makes as it starts are numbered in order. Those
   * with these numbers skip the current state.
   */
  readonly #skipping: readonly number[];
  readonly #teardowns = new Set<() => void>();
  #phase: 'starting' | 'running' | 'closed' = 'starting';
  #stateSubscriptions = 0;
  #readState = false;
  /** The subscription to `state$` that is being given a state, and how many states it has had. */
  #receiver: { readonly index: number; given: number } | undefined;

  constructor(
    readonly plan: EpicPlan,
    /** The supervisors of the epic's parts, if it is a combined epic. */
    readonly parts: Set<unknown>,
    readonly monitor?: RunMonitor,
    skipping: readonly number[] = [],
  ) {
    const { kernel, name } = plan;
    this.kernel = kernel;
    this.emitter = name;
    this.#skipping = skipping;
    if (process.env.NODE_ENV !== 'production') this.advisor = kernel.feature(ADVISOR)?.(name);
  }

  /** The facts for the restart policy, and the subscriptions that fail on the current state. */
  failure(): [Failure, number[]] {
    const atStart = this.#phase === 'starting';
    const skipping = atStart ? this.#skipping : [];
    const { index = ALL, given } = this.#receiver ?? {};
    const onFirstState = atStart
      ? this.#stateSubscriptions > skipping.length && !skipping.includes(ALL)
      : given === 1 && index !== ALL;
    const facts = { atStart, onFirstState, readState: this.#readState };
    return [{ ...facts, ...this.monitor?.findings(atStart) }, [...skipping, index]];
  }

  /** Calls the epic with this run's streams. */
  call(): unknown {
    const { onThrow } = this.kernel.reports;
    const read = (): State => ((this.#readState = true), this.#state());
    const probe = this.monitor ?? this.advisor;
    const action$ = new Stream<Action>(onThrow, (each) => this.#listen(each), this, probe);
    const state$ = new StateStream(onThrow, (each) => this.#follow(each), read, this, this.monitor);
    // The cast is safe: `state$` lacks only a private field of `StateObservable`.
    return this.plan.epic(action$, state$ as never);
  }

  subscribed(): void {
    if (this.#phase === 'starting') this.#phase = 'running';
  }

  route(types: readonly string[], reduced?: boolean): Observable<Action> {
    const { onThrow } = this.kernel.reports;
    const listen = (each: Subscriber<Action>): void => this.#listen(each, types, reduced);
    if (process.env.NODE_ENV === 'production' || !this.advisor) return new Stream(onThrow, listen);
    // `pipe` attaches a probe after each operator, so an empty `tap` shows the advisor the routed
    // actions.
    return new Stream(onThrow, listen, undefined, this.advisor).pipe(tap({}));
  }

  onEnd(teardown: () => void): () => void {
    if (this.#phase === 'closed') teardown();
    else this.#teardowns.add(teardown);
    return () => this.#teardowns.delete(teardown);
  }

  /**
   * Ends the run. After the teardowns, the run's streams deliver nothing, even to remaining
   * subscribers.
   */
  end(why: RunEnd, onThrow: (error: unknown) => void): void {
    this.ended ??= why;
    for (const teardown of this.#teardowns) {
      this.#teardowns.delete(teardown);
      try {
        teardown();
      } catch (error) {
        onThrow(error);
      }
    }
    this.#phase = 'closed';
  }

  #state(): State {
    return (this.plan.startup.snapshot ?? this.kernel.observers).state;
  }

  /**
   * Ties a subscriber to this run, so that both end together. Returns false if the run has ended
   * already. On `dispose` the subscriber is left for the kernel to complete.
   */
  #adopt(subscriber: Subscriber<never>): boolean {
    if (this.kernel.disposed) return true;
    if (this.#phase === 'closed') return false;
    subscriber.add(this.onEnd(() => this.kernel.disposed || subscriber.unsubscribe()));
    return true;
  }

  #listen(subscriber: Subscriber<Action>, types?: readonly string[], reduced?: boolean): void {
    if (!this.#adopt(subscriber)) return;
    const router = (!reduced && this.kernel.feature(HEARD)) || this.kernel.observers.actions;
    const onInput = this.monitor?.listen(types);
    const next = (action: Action): void => {
      const { snapshot, hearing } = this.plan.startup;
      if (snapshot && !hearing?.begun) return;
      onInput?.();
      subscriber.next(action);
    };
    subscriber.add(router.add({ next, complete: () => subscriber.complete() }, types));
  }

  #follow(subscriber: Subscriber<unknown>): void {
    const complete = (): void => subscriber.complete();
    if (!this.#adopt(subscriber)) {
      // Aborted work that awaits the state would otherwise never reach its `finally`.
      complete();
      return;
    }
    const { observers } = this.kernel;
    const starting = this.#phase === 'starting';
    const receiver = { index: starting ? this.#stateSubscriptions++ : ALL, given: 0 };
    const skips = starting && this.#skipping.some((n) => n === receiver.index || n === ALL);
    const onInput = this.monitor?.listen();
    let offered = 0;

    const next = (state: State): void => {
      if (offered++ ? this.plan.startup.snapshot || observers.replayed : skips) return;
      if (offered > 1) onInput?.();
      const outer = this.#receiver;
      this.#receiver = receiver;
      receiver.given++;
      try {
        subscriber.next(state);
      } finally {
        this.#receiver = outer;
      }
    };
    subscriber.add(observers.followState({ next, complete }, undefined, this.#state()));
  }
}
