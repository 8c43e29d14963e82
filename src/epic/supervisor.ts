import { Observable } from 'rxjs';
import { actionField, type ErrorReport } from '../kernel/error-report.js';
import { causeOf, describeEpic, continuation, type Emitter, type Hop } from '../kernel/hop.js';
import type { EpicPlan, RunEnd } from './epic-host.js';
import { EpicRun } from './epic-run.js';
import { restartPolicy, type Restart, type Streak } from './restart-policy.js';
import { monitorRun, type RunMonitor } from './run-monitor.js';
import { noStream, toObservable } from './to-observable.js';

export type EpicStatus = 'running' | 'waiting' | 'stopped' | 'completed';

/** Runs one epic, and runs it again after a failure, when `restartPolicy` says so. */
export class Supervisor {
  readonly name: Emitter;
  /** The supervisors of the epic's parts, if it is a combined epic. */
  readonly parts = new Set<Supervisor>();
  status: EpicStatus = 'running';
  restarts = 0;
  lastFailure: { readonly error: unknown } | undefined;

  readonly #plan: EpicPlan;
  #run: EpicRun | undefined;
  #stopWaiting: (() => void) | undefined;
  #streak: Streak | undefined;
  /** How many of the epic's outputs in a row the loop guard has refused. */
  #refused = 0;

  constructor(plan: EpicPlan) {
    this.#plan = plan;
    this.name = plan.name;
  }

  /** Subscribes the epic. Call it inside `queue.atomically`. */
  start(monitor?: RunMonitor, skipping?: readonly number[]): void {
    if (this.status === 'stopped') return;
    const run = (this.#run = new EpicRun(this.#plan, this.parts, monitor, skipping));
    this.status = 'running';

    let unsubscribe: () => void;
    new Observable((subscriber) => {
      // The teardown is added first, since an epic can emit for ever without returning from
      // `subscribe`.
      run.onEnd((unsubscribe = () => subscriber.unsubscribe()));
      const returned = run.call();
      const output$ = toObservable(returned);
      if (output$) return output$.subscribe(subscriber);
      this.#fail(run, noStream(this.name.epic, returned), 'never');
      return undefined;
    }).subscribe({
      next: (output) => this.#emit(run, output),
      error: (error: unknown) => this.#fail(run, error),
      complete: () => this.#complete(run, unsubscribe),
    });
    run.subscribed();
  }

  /** Ends the epic for good. */
  stop(why: RunEnd): void {
    this.status = 'stopped';
    this.#stopWaiting?.();
    this.#run?.end(why, this.#report);
  }

  #emit(run: EpicRun, output: unknown): void {
    const from = run.emittingPart ?? this.name;
    run.emittingPart = undefined;
    if ((run.monitor ?? this.#plan).emit(output, from)) {
      this.#refused = 0;
    } else if (++this.#refused > this.#plan.kernel.guard.limits.queued) {
      this.#refused = 0;
      this.#fail(run, new Error(`The ${describeEpic(from)} emits without end.`));
    }
  }

  /** The streams stay open: an epic may have subscribed to them by hand, and returned `EMPTY`. */
  #complete(run: EpicRun, unsubscribe: () => void): void {
    this.status = 'completed';
    try {
      // Left to RxJS, a teardown's error would be thrown at the code that completed the epic.
      unsubscribe();
    } catch (error) {
      this.#report(error);
    }
    if (process.env.NODE_ENV !== 'production') run.advisor?.onComplete();
    this.#plan.complete?.();
  }

  #fail(run: EpicRun, error: unknown, decision?: Restart): void {
    const [failure, failedOnState] = run.failure();
    const [decided, streak] = restartPolicy(this.#streak, failure, Math.random());
    const restart = decision ?? (this.#plan.restart ? decided : 'never');
    this.#streak = streak;
    this.lastFailure = { error };
    this.status = restart === 'never' ? 'stopped' : 'waiting';

    // Atomic, so that an action which `onError` dispatches finds the epic subscribed again.
    this.#plan.kernel.queue.atomically(() => {
      run.end('failure', this.#report);
      const retry = typeof restart === 'number' ? { retryIn: restart } : undefined;
      this.#report(error, restart === 'never' ? { stopped: true } : retry);
      // A teardown or `onError` may have released the module.
      if (this.status === 'stopped') return;

      if (restart === 'now') this.#restart();
      else if (restart === 'skip-state') this.#restart(failedOnState);
      else this.#stopWaiting = run.monitor?.wait(retry?.retryIn, streak, () => this.#restart());
    });
  }

  #restart(skipping?: readonly number[]): void {
    this.#stopWaiting?.();
    this.restarts++;
    this.#withOrigin(this.name, () => {
      // Only a restarted epic is monitored, so one that never fails pays nothing for it.
      this.start(monitorRun(this.#plan), skipping);
      // If the last run failed on a state, the new run mustn't miss the action that produced that
      // state.
      this.#plan.kernel.observers.admitNewcomers();
    });
  }

  readonly #report = (error: unknown, outlook?: Partial<ErrorReport>): void => {
    const { reports, queue } = this.#plan.kernel;
    const report = { error, phase: 'epic', ...this.name, ...actionField(queue.current) } as const;
    this.#withOrigin('report', () => reports.send({ ...report, ...outlook }));
  };

  /**
   * Runs `begin`, and marks what follows with `origin`, so that a monitor can tell those actions
   * from outside input.
   */
  #withOrigin(origin: Hop['origin'], begin: () => void): void {
    const { queue } = this.#plan.kernel;
    queue.atomically(begin, continuation({ ...causeOf(queue.current), origin }, queue.current));
  }
}
