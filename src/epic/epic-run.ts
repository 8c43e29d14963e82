import type { Action } from 'redux';
import { asyncScheduler, type Observable, type Subscriber } from 'rxjs';
import type { Emitter, Hop } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import type { State } from '../kernel/state.js';
import { HEARD, type BoundEpic, type EpicHost, type RunEnd } from './epic-host.js';
import type { Failure } from './restart-policy.js';
import { StateStream, Stream } from './streams.js';

/**
 * Epics that start in the middle of a delivery are ahead of the other observers: their slices are
 * in no state that is still to be delivered. They get `state`, and sit out until it is `undefined`.
 */
export interface StartState {
  ahead: { readonly state: State } | undefined;
  /** Once this has begun they hear actions, though they are still ahead. */
  readonly hearing?: { readonly begun: boolean } | undefined;
}

/** Whether a hop is more than a consequence of the epic's own output, start or failure. */
export function isFromOutside(hop: Hop | undefined, epic: Emitter): boolean {
  return hop?.emitter !== epic && hop?.origin !== epic && hop?.origin !== 'report';
}

/** Stands for all of a run's subscriptions to `state$`, where it isn't known which one failed. */
const EVERY_FEED = -1;

/** One subscription to an epic: the streams that it gets, and what it was doing when it failed. */
export class EpicRun implements EpicHost {
  readonly kernel: Kernel;
  readonly emitter: Emitter;
  readonly supervise: EpicHost['supervise'];
  /** The types that it has asked for with `ofType`. */
  readonly routedTypes = new Set<string>();
  ended: RunEnd | undefined;
  /** Whether it has subscribed to `action$`. */
  listened = false;

  readonly #startState: StartState;
  /** Its feeds are the subscriptions to `state$` that it makes as it starts. These skip the first state. */
  readonly #withheld: readonly number[];
  readonly #startedAt = asyncScheduler.now();
  readonly #teardowns = new Set<() => void>();
  #phase: 'subscribing' | 'running' | 'closed' = 'subscribing';
  #feeds = 0;
  #readState = false;
  #blame: Failure['blame'] = 'nothing';
  #spokeFirst = false;
  /** While it is being given a state. */
  #onState: Failure['onState'];
  #feed = EVERY_FEED;

  constructor(
    kernel: Kernel,
    emitter: Emitter,
    startState: StartState,
    withheld: readonly number[],
    supervise: EpicHost['supervise'],
  ) {
    this.kernel = kernel;
    this.emitter = emitter;
    this.supervise = supervise;
    this.#startState = startState;
    this.#withheld = withheld;
  }

  get followedState(): boolean {
    return this.#feeds > 0;
  }

  /** The facts for the restart policy, as of now. */
  get failure(): Failure {
    const atOnce = this.#phase === 'subscribing';
    const { current } = this.kernel.queue;
    const during = !atOnce && (current ?? this.#onState) && isFromOutside(current, this.emitter);
    const wasFed =
      atOnce && this.#feeds > this.#withheld.length && !this.#withheld.includes(EVERY_FEED);
    return {
      lasted: asyncScheduler.now() - this.#startedAt,
      atOnce,
      blame: during ? 'outside' : this.#blame,
      onState: wasFed ? 'first' : this.#onState,
      readState: this.#readState,
    };
  }

  /** The feeds that are known to fail on the current state, as of now. */
  get failingFeeds(): number[] {
    return [...(this.#phase === 'subscribing' ? this.#withheld : []), this.#feed];
  }

  /** Calls the epic with this run's streams. */
  call(epic: BoundEpic): unknown {
    const { onThrow } = this.kernel.reports;
    const read = (): State => {
      this.#readState = true;
      return this.#state();
    };
    return epic(
      new Stream(onThrow, (subscriber) => this.#listen(subscriber), this),
      // It is one, but for the private field that the type lists.
      new StateStream<unknown>(
        onThrow,
        (subscriber) => this.#follow(subscriber),
        read,
        this,
      ) as never,
    );
  }

  subscribed(): void {
    if (this.#phase === 'subscribing') this.#phase = 'running';
  }

  emitted(): void {
    this.#spokeFirst ||= this.#blame === 'nothing';
  }

  isAhead(): boolean {
    return this.#startState.ahead !== undefined;
  }

  /** An action that another epic sent for no known cause may answer this one's first. */
  mayBeAnswer(hop: Hop | undefined): boolean {
    return this.#spokeFirst && hop?.origin !== undefined;
  }

  route(types: readonly string[], reduced?: boolean): Observable<Action> {
    return new Stream(this.kernel.reports.onThrow, (subscriber) =>
      this.#listen(subscriber, types, reduced),
    );
  }

  onEnd(teardown: () => void): () => void {
    if (this.#phase === 'closed') teardown();
    else this.#teardowns.add(teardown);
    return () => this.#teardowns.delete(teardown);
  }

  /** Once its teardowns have run, its streams deliver nothing, whoever is still subscribed. */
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
    const { ahead } = this.#startState;
    return ahead ? ahead.state : this.kernel.observers.state;
  }

  /** Ties a subscriber to this run, and says whether it may be served. `dispose` completes it instead. */
  #keep(subscriber: Subscriber<never>): boolean {
    if (this.kernel.disposed) return true;
    if (this.#phase === 'closed') return false;
    subscriber.add(this.onEnd(() => this.kernel.disposed || subscriber.unsubscribe()));
    return true;
  }

  #listen(subscriber: Subscriber<Action>, types?: readonly string[], reduced?: boolean): void {
    if (!this.#keep(subscriber)) return;
    this.listened = true;
    for (const type of types ?? []) this.routedTypes.add(type);
    const { kernel } = this;
    const router = (!reduced && kernel.feature(HEARD)) || kernel.observers.actions;
    const next = (action: Action): void => {
      const { ahead, hearing } = this.#startState;
      if (ahead && !hearing?.begun) return;
      if (this.#blame !== 'outside' && (types ?? this.#blame === 'nothing')) {
        const { current } = kernel.queue;
        const asked = types && !this.mayBeAnswer(current);
        if (isFromOutside(current, this.emitter)) this.#blame = asked ? 'outside' : 'perhaps';
      }
      subscriber.next(action);
    };
    subscriber.add(router.add({ next, complete: () => subscriber.complete() }, types));
  }

  #follow(subscriber: Subscriber<unknown>): void {
    if (!this.#keep(subscriber)) {
      // Aborted work that awaits the state would otherwise never reach its `finally`.
      subscriber.complete();
      return;
    }
    const { observers, queue } = this.kernel;
    const feed = this.#phase === 'subscribing' ? this.#feeds++ : undefined;
    let following = false;
    let fed = 0;

    const next = (state: State): void => {
      if (following) {
        if (this.isAhead() || observers.replayed) return;
        if (this.#blame === 'nothing' && isFromOutside(queue.current, this.emitter))
          this.#blame = 'perhaps';
      } else {
        following = true;
        if (
          feed !== undefined &&
          this.#withheld.some((each) => each === feed || each === EVERY_FEED)
        )
          return;
      }
      const outerState = this.#onState;
      const outerFeed = this.#feed;
      this.#onState = feed !== undefined && !fed++ ? 'first' : 'later';
      this.#feed = feed ?? outerFeed;
      try {
        subscriber.next(state);
      } finally {
        this.#onState = outerState;
        this.#feed = outerFeed;
      }
    };
    const complete = (): void => subscriber.complete();
    subscriber.add(observers.followState({ next, complete }, undefined, this.#state()));
  }
}
