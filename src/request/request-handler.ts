import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import { Observable, type Subscriber } from 'rxjs';
import { hostOf, type EpicHost } from '../epic/epic-host.js';
import { ofType } from '../epic/of-type.js';
import { advise } from '../kernel/advice.js';
import { Fifo } from '../kernel/fifo.js';
import type { Emitter, Hop } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import { expectNoPromise, namedError } from '../base/mistake.js';
import type { AsyncActions, RequestAction } from './async-actions.js';
import type { RequestOptions } from './async-epic-types.js';
import { REQUEST_LOG, type Decision } from './callers/caller.js';
import { registryOf, type RequestRegistry, type RegisteredHandler } from './request-registry.js';
import { interruptions } from './gate/abort-reasons.js';
import { JobLanes } from './job/job-lanes.js';
import { Job, type JobOwner } from './job/job.js';
import type { RequestSpec } from './request-spec.js';
import { request } from './callers/request.js';
import { workIn, type WorkInFlight } from './callers/work-in-flight.js';

const SKIPPED = 'was skipped by its condition';
const STOPPED = 'was aborted: its epic stopped';
const SUPERSEDED = 'was superseded by a newer one';

/** The epic that serves one kind of request. */
export function requestEpic(
  spec: RequestSpec,
): (
  action$: Observable<Action>,
  state$: StateObservable<unknown>,
  dependencies: unknown,
) => Observable<Action> {
  return (action$, state$, dependencies) =>
    new Observable((output) =>
      new RequestHandler(spec, action$, state$, dependencies, output).open(),
    );
}

/**
 * One subscription to a request's epic. The handler makes a job of each request, and applies the
 * concurrency policy.
 *
 * On a runtime's own `action$`, the handler decides on a request before the reducers run, takes the
 * job on once they have run, and starts the job when the request is delivered to epics. On any
 * other stream, the handler first learns of a request from the stream, and does all three steps
 * then.
 */
class RequestHandler implements RegisteredHandler, JobOwner {
  readonly spec: RequestSpec;
  readonly kernel: Kernel | undefined;
  readonly emitter: Emitter | undefined;
  readonly state$: StateObservable<unknown>;
  readonly dependencies: unknown;

  readonly #action$: Observable<Action>;
  readonly #output: Subscriber<Action>;
  readonly #host: EpicHost | undefined;
  readonly #registry: RequestRegistry | undefined;
  readonly #inFlight: WorkInFlight | undefined;
  readonly #jobs = new Set<Job>();
  readonly #lanes: JobLanes<Job>;
  /** The requests that were decided on and reduced, and are still to be delivered. */
  readonly #unheard = new Fifo<readonly [Action, Decision]>();
  /**
   * `draining` once `action$` has ended. A `closed` handler may still have endings in the queue.
   */
  #phase: 'open' | 'draining' | 'closing' | 'closed' = 'open';
  #unregister: (() => void) | undefined;

  constructor(
    spec: RequestSpec,
    action$: Observable<Action>,
    state$: StateObservable<unknown>,
    dependencies: unknown,
    output: Subscriber<Action>,
  ) {
    this.spec = spec;
    this.state$ = state$;
    this.dependencies = dependencies;
    this.#action$ = action$;
    this.#output = output;
    // An epic that pipes `action$` before handing it on still passes the runtime's `state$`.
    const host = (this.#host = hostOf(action$) ?? hostOf(state$));
    const kernel = (this.kernel = host?.kernel);
    this.emitter = host?.emitter;
    this.#registry = kernel && registryOf(kernel);
    this.#inFlight = kernel && workIn(kernel);
    this.#lanes = new JobLanes(spec.concurrency);
  }

  /**
   * Serves requests until the output is closed, or until both `action$` and the last job have
   * ended.
   */
  open(): void {
    const { type, cancelTypes } = this.spec;
    const output = this.#output;
    const routed = hostOf(this.#action$)?.route([type], true);
    this.#unregister = routed && this.#registry?.register(this);
    output.add(() => this.#close());
    output.add(this.#host?.onEnd(() => output.unsubscribe()));
    output.add(
      (routed ?? this.#action$.pipe(ofType(type, ...cancelTypes))).subscribe({
        next: (action) => (action.type === type ? this.#hear(action) : this.#cancel(action)),
        error: (error: unknown) => output.error(error),
        complete: () => {
          if (this.#phase === 'open') this.#phase = 'draining';
          if (!this.#jobs.size) output.complete();
        },
      }),
    );
  }

  decide(action: RequestAction, state: unknown, isResumed?: boolean): Decision | undefined {
    const { key, concurrency, joins } = this.spec;
    if (this.#phase === 'closed') return undefined;
    try {
      const reason =
        this.#phase === 'closing'
          ? STOPPED
          : !isResumed && !this.#meetsCondition(action, state) && SKIPPED;
      if (reason) return { handler: this, job: undefined, stage: 'skipped', reason };
      const lane = key && expectNoPromise(key(action.payload), 'key');
      const newest = this.#lanes.newest(lane);
      const joined = ((newest && joins?.(newest)) ?? concurrency === 'join') ? newest : undefined;
      joined?.join();
      if (
        joined &&
        !key &&
        typeof action.payload !== 'object' &&
        !Object.is(joined.action.payload, action.payload)
      ) {
        this.#adviseOnJoin();
      }
      return {
        handler: this,
        job: joined ?? new Job(this, action, lane),
        stage: joined ? 'joined' : 'accepted',
      };
    } catch (error) {
      return { handler: this, job: new Job(this, action), stage: 'accepted', failure: { error } };
    }
  }

  resume(action: RequestAction): Decision | undefined {
    const decision = this.decide(action, undefined, true);
    if (decision) this.#take(decision, undefined);
    return decision;
  }

  reduced(action: RequestAction, decision: Decision | undefined, hop: Hop): void {
    if (decision) {
      this.#unheard.push([action, decision]);
      this.#take(decision, hop);
    } else if (action.type !== this.spec.type) {
      this.#cancel(action);
    } else if (this.#phase === 'closed' && this.spec.concurrency === 'switch') {
      this.#cancel(action, SUPERSEDED, true);
    }
  }

  #cancel(
    action: RequestAction,
    reason = 'was cancelled',
    byKey = this.spec.cancelsByKey?.(action),
  ): void {
    const { key } = this.spec;
    try {
      const jobs = key && byKey ? this.#lanes.lanes.get(key(action.payload))?.jobs : this.#jobs;
      if (jobs?.size) Job.abortAll(jobs, this.#abortError(reason));
    } catch (error) {
      this.report(error, action);
    }
  }

  emit(action: Action): void {
    if (this.#phase === 'closed' && this.kernel) this.kernel.send(action, this.emitter);
    else this.#output.next(action);
  }

  report(error: unknown, action: Action): void {
    if (this.kernel) this.kernel.reports.send({ error, phase: 'epic', ...this.emitter, action });
    else console.error(error);
  }

  request(actions: AsyncActions, payload: unknown, options: RequestOptions): Promise<unknown> {
    return this.kernel
      ? request(this.kernel, actions, payload, options, this.emitter)
      : Promise.reject(new Error("The context's request needs a runtime."));
  }

  promised(job: Job): void {
    this.#tell('promised', job);
  }

  left(job: Job): void {
    this.#lanes.leave(job);
  }

  ended(job: Job, ending: RequestAction | undefined, lost: boolean): void {
    const idle = this.#jobs.delete(job) && !this.#jobs.size;
    this.#tell('ended', job);
    // Once this handler is closed, the slice may belong to a module that has replaced this one.
    if (this.kernel && this.#phase !== 'closed')
      this.spec.afterEnding?.(this.kernel, ending, lost, idle);
    else if (idle) this.#unregister?.();
    this.#callOnFailure(job);
    this.#lanes.advance(job.key);
    this.#inFlight?.end(job);
    if (idle && this.#phase === 'draining') this.#output.complete();
  }

  #callOnFailure(job: Job): void {
    const { name, onFailure } = this.spec;
    const { outcome, action } = job;
    if (!onFailure || outcome?.kind !== 'failure') return;
    const report = (error: unknown): void => this.report(error, action);
    job.resume(() => {
      try {
        Promise.resolve(onFailure(outcome.value, { name, input: action.payload })).catch(report);
      } catch (error) {
        report(error);
      }
    });
  }

  #meetsCondition({ payload }: RequestAction, state: unknown): unknown {
    const { type, condition } = this.spec;
    const answer: unknown = !condition || expectNoPromise(condition(payload, state), 'condition');
    if (answer === undefined && this.kernel && process.env.NODE_ENV !== 'production') {
      advise(
        this.kernel,
        `The condition of "${type}" returned undefined, so the request was skipped. Unlike createAsyncThunk's, it has to return true to go ahead.`,
      );
    }
    return answer;
  }

  #adviseOnJoin(): void {
    if (this.kernel && process.env.NODE_ENV !== 'production')
      advise(
        this.kernel,
        `A "${this.spec.type}" has joined one with a different input, and gets that one's result. Give the request a \`key\`.`,
      );
  }

  /**
   * Takes on the job of a request that the reducers have had. From here on the job must get an
   * ending.
   */
  #take(decision: Decision, hop: Hop | undefined): void {
    const { job } = decision;
    if (!job || decision.stage !== 'accepted') return;
    decision.stage = 'taken';
    job.causedBy(hop);
    this.#jobs.add(job);
    this.#inFlight?.begin(job);
    this.#tell('began', job);
    if (decision.failure) return;

    const { concurrency } = this.spec;
    const rival = this.#lanes.newest(job.key);
    this.#lanes.enter(job);
    if (concurrency === 'switch' || (concurrency === 'latest' && rival?.state === 'waiting')) {
      rival?.abort(this.#abortError(SUPERSEDED));
    }
  }

  #hear(action: Action): void {
    const decision =
      this.#unheard.first?.[0] === action ? this.#unheard.shift()?.[1] : this.#takeLate(action);
    const job = decision?.stage === 'taken' ? decision.job : undefined;
    if (job?.state !== 'waiting') return;
    const exhausted =
      this.spec.concurrency === 'exhaust' && this.#lanes.lastRun(job.key)?.state === 'running';
    if (this.kernel) this.spec.beforeStart?.(this.kernel);
    if (decision?.failure) job.fail(decision.failure.error);
    else if (exhausted) job.abort(this.#abortError('was skipped: another is in flight'));
    else if (!this.#registry?.gate?.(job, this.spec)) this.#lanes.run(job);
  }

  /**
   * Takes on a request that was reduced before this handler could decide on it. The reducers have
   * seen the request begin, so it needs an ending even if it is skipped or joins another.
   */
  #takeLate(action: Action): Decision | undefined {
    const hop = this.kernel?.queue.current;
    const log = hop?.note(REQUEST_LOG);
    const hadIt = ({ handler }: Decision): boolean =>
      handler instanceof RequestHandler &&
      handler.#phase === 'closed' &&
      handler.emitter === this.emitter;
    // The previous run of this epic took the request on, and has ended it.
    if (log?.decisions.some(hadIt)) return undefined;

    const decided = this.decide(action, this.state$.value);
    if (!decided) return undefined;
    const { job, stage } = decided;
    const error =
      stage === 'accepted' ? undefined : this.#abortError(job ? 'has joined another' : SKIPPED);
    const decision: Decision = error
      ? { handler: this, job: new Job(this, action), stage: 'accepted', failure: { error } }
      : decided;
    this.#take(decision, hop);
    log?.caller?.waitFor((job ?? decision.job) as Job);
    if (error && (job ?? this.spec.actions.aborted)) decision.job?.abort(error);
    return decision;
  }

  #close(): void {
    this.#phase = 'closing';
    if (this.#unregister) this.#registry?.stopping(this.spec.type);
    const ended = this.#host?.ended;
    // An ending that is on its way is left to arrive, unless the runtime is disposed or reset, or
    // can send `aborted` in the ending's place.
    const takeBack =
      this.kernel?.disposed === true || ended === 'reset' || (ended && this.spec.actions.aborted);
    const jobs = [...this.#jobs].filter(
      ({ state }) => takeBack || state === 'waiting' || state === 'running',
    );
    if (jobs.length) {
      const reason = this.#abortError(ended === 'reset' ? 'was aborted by a reset' : STOPPED);
      if (ended !== 'reset') interruptions.add(reason);
      Job.abortAll(jobs, reason, true);
    }
    this.#phase = 'closed';
    // While endings are queued the handler stays registered, so that a cancel can still overtake
    // them.
    if (!this.#jobs.size) this.#unregister?.();
  }

  #abortError(why: string): Error {
    return namedError('AbortError', `"${this.spec.type}" ${why}.`);
  }

  #tell(event: 'began' | 'promised' | 'ended', job: Job): void {
    for (const monitor of this.#registry?.monitors.all ?? []) monitor(event, job);
  }
}
