import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { ActionCreator } from '../../action/action-type.js';
import {
  causeOf,
  continuation,
  type Cause,
  type Emitter,
  type OutputTracker,
  type Hop,
} from '../../kernel/hop.js';
import type { Kernel } from '../../kernel/kernel.js';
import { expectNoPromise } from '../../base/mistake.js';
import { toFailure, type AsyncActions, type RequestAction } from '../async-actions.js';
import type { RequestOptions } from '../async-epic-types.js';
import { adviseOnBug } from './advice-on-bugs.js';
import { Attempts, type AttemptsOwner } from './attempts.js';
import { Ending, type EndingOwner } from './ending.js';
import type { RequestSpec } from '../request-spec.js';

/**
 * The life of a request. It moves only forward, and may skip states:
 *
 *   waiting → running → answering → ended
 *      └─────────┴──────────┴→ aborting → ended
 *
 * `answering` and `aborting` last while the ending is on its way to the reducers.
 */
export type JobState = 'waiting' | 'running' | 'answering' | 'aborting' | 'ended';

/** How a request ended: with its result, with what was thrown, or with an `AbortError`. */
export interface Outcome {
  readonly kind: 'success' | 'failure' | 'aborted';
  readonly value: unknown;
}

/** A caller that awaits a request. */
export interface Waiter {
  settle(outcome: Outcome): void;
  /** Leaves the request if the waiter's signal has aborted, though no listener has heard so yet. */
  checkSignal(): void;
}

/** The epic that serves a request. Under plain redux-observable it has no kernel. */
export interface JobOwner {
  readonly spec: RequestSpec;
  readonly kernel: Kernel | undefined;
  readonly emitter: Emitter | undefined;
  readonly state$: StateObservable<unknown>;
  readonly dependencies: unknown;
  emit(action: Action): void;
  report(error: unknown, request: Action): void;
  request(actions: AsyncActions, payload: unknown, options: RequestOptions): Promise<unknown>;
  promised(job: Job): void;
  /** The job no longer counts against the concurrency policy. */
  left(job: Job): void;
  /**
   * The job is over. `ending` is given if the reducers never had it, and `lost` if a throw was the
   * cause.
   */
  ended(job: Job, ending: RequestAction | undefined, lost: boolean): void;
}

/** One request, from the reducers to its one ending. */
export class Job implements AttemptsOwner, EndingOwner {
  readonly action: RequestAction;
  readonly key: unknown;
  /** The context's `id`, once the work has read it. */
  id: string | undefined;
  /**
   * Set by a gate: whether the write will still be sent after an abort with this reason. Such an
   * abort sends no `aborted`, and a waiter that leaves for such a reason doesn't abort the job.
   */
  outlasts: ((reason: Error) => boolean) | undefined;
  readonly #owner: JobOwner;
  #cause: Cause = {};
  #state: JobState = 'waiting';
  #outcome: Outcome | undefined;
  #attempts: Attempts | undefined;
  /** The ending that is on its way to the reducers. Replacing it takes the earlier ending back. */
  #ending: Ending | undefined;
  #waiters: Set<Waiter> | undefined;
  /** How many requests share this work: the first request, and each request that has joined it. */
  #requesters = 1;

  constructor(owner: JobOwner, action: RequestAction, key?: unknown) {
    this.#owner = owner;
    this.action = action;
    this.key = key;
  }

  get state(): JobState {
    return this.#state;
  }

  get outcome(): Outcome | undefined {
    return this.#outcome;
  }

  get cause(): Cause {
    return this.#cause;
  }

  get emitter(): Emitter | undefined {
    return this.#owner.emitter;
  }

  get state$(): StateObservable<unknown> {
    return this.#owner.state$;
  }

  get dependencies(): unknown {
    return this.#owner.dependencies;
  }

  /** The reducers have had the request, on this hop. */
  causedBy(hop: Hop | undefined): void {
    this.#cause = causeOf(hop);
  }

  join(): void {
    this.#requesters++;
  }

  addWaiter(waiter: Waiter): void {
    if (this.#state === 'ended') waiter.settle(this.#outcome as Outcome);
    else (this.#waiters ??= new Set()).add(waiter);
  }

  /** A waiter gives up. The work is aborted if nobody else has asked for it. */
  removeWaiter(waiter: Waiter, reason: Error): void {
    if (!this.#waiters?.has(waiter)) return;
    if (this.#requesters === 1 && !this.outlasts?.(reason)) {
      this.abort(reason);
    } else {
      this.#waiters.delete(waiter);
      this.#requesters--;
      waiter.settle({ kind: 'aborted', value: reason });
    }
  }

  /** Starts the work. A gate passes its own `spec`, to replace the request's work and retries. */
  start(spec = this.#owner.spec): void {
    this.#checkSignals();
    if (this.#state !== 'waiting') return;
    this.#state = 'running';
    this.#attempts = new Attempts(spec, this);
    this.#attempts.start();
  }

  progress(value: unknown): void {
    const creator = this.#owner.spec.actions.progress;
    if (!creator) return;
    const action = this.#create(creator, value);
    const tracker = {
      action,
      wanted: () => {
        this.#checkSignals();
        return !this.#isOver();
      },
    };
    this.resume(() => this.#owner.emit(action), tracker);
  }

  request(actions: AsyncActions, payload: unknown, options: RequestOptions): Promise<unknown> {
    return this.resume(() => this.#owner.request(actions, payload, options));
  }

  succeed(result: unknown): void {
    if (this.#state !== 'running') return;
    let success: RequestAction;
    try {
      success = this.#create(this.#owner.spec.actions.success, result);
    } catch (error) {
      this.fail(error);
      return;
    }
    this.#state = 'answering';
    this.#outcome = { kind: 'success', value: success.payload };
    this.#send(success);
  }

  fail(error: unknown): void {
    const { kernel, spec } = this.#owner;
    if (kernel && !this.#isOver() && process.env.NODE_ENV !== 'production')
      adviseOnBug(kernel, spec.name, error);
    this.#endInFailure(error);
  }

  #endInFailure(error: unknown): void {
    const { actions, mapError } = this.#owner.spec;
    const create = (map: (error: unknown) => unknown): RequestAction | undefined =>
      this.#reporting(() => this.#create(actions.failure, expectNoPromise(map(error), 'mapError')));
    if (this.#isOver()) return;
    // Reporting a broken `mapError` calls `onError`, which may end the request. Being atomic keeps
    // that from happening between these steps.
    this.resume(() => {
      const failure = (mapError && create(mapError)) ?? create(toFailure);
      if (this.#isOver()) return;
      this.#state = 'answering';
      this.#outcome = { kind: 'failure', value: error };
      this.#send(failure);
    });
  }

  abort(reason: Error): void {
    if (!this.#isOver()) Job.abortAll([this], reason);
  }

  /**
   * Aborts the jobs. All are marked as aborting before any user code runs, so that the end of one
   * job can't start or finish another. With `now`, the endings skip the queue, because the epic or
   * the reducers are about to go.
   */
  static abortAll(jobs: Iterable<Job>, reason: Error, now = false): void {
    const due = [...jobs].filter((job) => (now ? job.#state !== 'ended' : !job.#isOver()));
    for (const job of due) {
      job.#ending = undefined;
      if (job.#state === 'aborting') continue;
      job.#state = 'aborting';
      job.#outcome = { kind: 'aborted', value: reason };
      job.#owner.left(job);
    }
    const finish = (): void => due.forEach((job) => job.#finishAbort(reason, now));
    const queue = due[0] && due[0].#owner.kernel?.queue;
    if (queue) queue.atomically(finish);
    else finish();
  }

  #finishAbort(reason: Error, now: boolean): void {
    this.resume(() => {
      this.#attempts?.stop(reason);
      const creator = this.outlasts?.(reason) ? undefined : this.#owner.spec.actions.aborted;
      const aborted = creator && this.#reporting(() => this.#create(creator, this.action.payload));
      // A listener on the signal may have released the module, and so ended the request.
      if (this.#state === 'aborting') this.#send(aborted, now);
    });
  }

  report(error: unknown): void {
    this.#owner.report(error, this.action);
  }

  promised(): void {
    this.#owner.promised(this);
  }

  isEnding(ending: Ending): boolean {
    if (this.#state === 'answering') this.#checkSignals();
    return this.#ending === ending;
  }

  endingReduced(): void {
    this.#end();
  }

  endingPassed(ending: Ending, reduced: boolean, lost?: { readonly error: unknown }): void {
    if (this.#ending !== ending) return;
    if (lost && this.#outcome?.kind === 'success') {
      this.#endInFailure(lost.error);
    } else {
      this.#end();
      this.#owner.ended(this, reduced ? undefined : ending.sent, Boolean(lost));
    }
  }

  /** Sends the ending through the epic's output, and follows it to the reducers. */
  #send(ending: RequestAction | undefined, now = false): void {
    const owner = this.#owner;
    const { kernel } = owner;
    if (!ending || !kernel) {
      this.#end();
      if (ending) owner.emit(ending);
      owner.ended(this, undefined, false);
      return;
    }

    const tracker = (this.#ending = new Ending(this, ending, this.#state === 'aborting'));
    this.resume(() => {
      if (now) kernel.dispatchOutput(kernel.hopFor(ending, owner.emitter));
      else owner.emit(ending);
      tracker.emitted();
    }, tracker);
  }

  #end(): void {
    if (this.#state === 'ended') return;
    if (this.#state !== 'aborting') this.#owner.left(this);
    this.#state = 'ended';
    for (const waiter of this.#waiters ?? []) waiter.settle(this.#outcome as Outcome);
    this.#waiters = this.#attempts = undefined;
  }

  /**
   * A signal calls its listeners one by one, so a waiter's signal may have aborted before this
   * job's listener has been called.
   */
  #checkSignals(): void {
    if (this.#waiters) for (const waiter of this.#waiters) waiter.checkSignal();
  }

  #isOver(): boolean {
    return this.#state === 'aborting' || this.#state === 'ended';
  }

  #create(creator: ActionCreator, value: unknown): RequestAction {
    return this.#owner.spec.answer(creator, value, this.action);
  }

  #reporting<Result>(make: () => Result): Result | undefined {
    try {
      return make();
    } catch (error) {
      this.report(error);
      return undefined;
    }
  }

  /**
   * Runs `emit` as a consequence of the request. The actions that it emits are dispatched
   * afterwards.
   */
  resume<Result>(emit: () => Result, tracker?: OutputTracker): Result {
    const queue = this.#owner.kernel?.queue;
    return queue
      ? queue.atomically(emit, continuation(this.#cause, queue.current, tracker))
      : emit();
  }
}
