import { Observable } from 'rxjs';
import { advise } from '../kernel/advice.js';
import { actionField, type ErrorReport } from '../kernel/error-report.js';
import { causeOf, describeEpic, continuation, type Emitter, type Hop } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import type { BoundEpic, RunEnd } from './epic-host.js';
import { EpicRun, type StartState } from './epic-run.js';
import { EpicWait } from './epic-wait.js';
import { restartPolicy, type Restart, type Streak } from './restart-policy.js';
import { noStream, toObservable } from './to-observable.js';

/** One epic, and where its output goes. */
export interface EpicPlan {
  readonly name: Emitter;
  readonly epic: BoundEpic;
  readonly restart: boolean;
  readonly startState: StartState;
  /** Takes an output of the epic `from`. Says whether the loop guard let it through. */
  readonly emit: (output: unknown, from: Emitter) => boolean;
  readonly complete?: () => void;
}

export type EpicStatus = 'running' | 'waiting' | 'stopped' | 'completed';

/** Runs one epic, and runs it again after a failure, when `restartPolicy` says so. */
export class Supervisor {
  readonly name: Emitter;
  /** The supervisors of its parts, if it is a combined epic. */
  readonly parts = new Set<Supervisor>();
  status: EpicStatus = 'running';
  restarts = 0;
  lastFailure: { readonly error: unknown } | undefined;

  readonly #kernel: Kernel;
  readonly #plan: EpicPlan;
  #run: EpicRun | undefined;
  #wait: EpicWait | undefined;
  #streak: Streak | undefined;
  #refused = 0;
  /** By name: how to discard a part that has completed. */
  #completedParts: Map<string, () => void> | undefined;
  /** The part whose output is on its way through this epic's operators. */
  #emittingPart: Emitter | undefined;

  constructor(kernel: Kernel, plan: EpicPlan) {
    this.#kernel = kernel;
    this.#plan = plan;
    this.name = plan.name;
  }

  /** Subscribes the epic. Call it inside `queue.atomically`. */
  start(withheld: readonly number[] = []): void {
    if (this.status === 'stopped') return;
    const { epic, startState } = this.#plan;
    const run = new EpicRun(this.#kernel, this.name, startState, withheld, (name, part) =>
      this.#supervisePart(name, part),
    );
    this.#run = run;
    this.status = 'running';

    let unsubscribe: () => void;
    new Observable((subscriber) => {
      // Held from here, since an epic can emit for ever without returning from `subscribe`.
      run.onEnd((unsubscribe = () => subscriber.unsubscribe()));
      const returned = run.call(epic);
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
    this.#wait?.end();
    this.#run?.end(why, this.#report);
  }

  #emit(run: EpicRun, output: unknown): void {
    const from = this.#emittingPart ?? this.name;
    this.#emittingPart = undefined;
    run.emitted();
    if (this.#plan.emit(output, from)) {
      this.#refused = 0;
    } else if (++this.#refused > this.#kernel.guard.limits.queued) {
      this.#refused = 0;
      this.#fail(run, new Error(`The ${describeEpic(from)} emits without end.`));
    }
  }

  /** The streams stay open: an epic may have subscribed to them by hand, and returned `EMPTY`. */
  #complete(run: EpicRun, unsubscribe: () => void): void {
    this.status = 'completed';
    try {
      // Done here, because RxJS would throw a teardown's error at whatever completed the epic.
      unsubscribe();
    } catch (error) {
      this.#report(error);
    }
    if (run.listened && process.env.NODE_ENV !== 'production') {
      advise(
        this.#kernel,
        `The ${describeEpic(this.name)} listened for actions and has completed, so it hears no more. If it should go on, move \`catchError\` or \`takeUntil\` into the inner stream.`,
      );
    }
    this.#plan.complete?.();
  }

  #fail(run: EpicRun, error: unknown, decision?: Restart): void {
    const [decided, streak] = restartPolicy(this.#streak, run.failure, Math.random());
    const restart = decision ?? (this.#plan.restart ? decided : 'never');
    const withheld = restart === 'now-without-state' ? run.failingFeeds : [];
    this.#streak = streak;
    this.lastFailure = { error };
    this.status = restart === 'never' ? 'stopped' : 'waiting';

    // Atomic, so that an action which `onError` dispatches finds the epic subscribed again.
    this.#kernel.queue.atomically(() => {
      run.end('failure', this.#report);
      if (restart === 'never') this.#report(error, { stopped: true });
      else this.#report(error, typeof restart === 'number' ? { retryIn: restart } : {});
      // A teardown or `onError` may have released the module.
      if (this.status === 'stopped') return;

      if (restart === 'now' || restart === 'now-without-state') {
        this.#restart(withheld);
      } else {
        const delay = typeof restart === 'number' ? restart : undefined;
        this.#wait ??= new EpicWait(this.#kernel, this.name);
        this.#wait.begin(run, delay, delay !== undefined && streak.waits === 1, () =>
          this.#restart(),
        );
      }
    });
  }

  #restart(withheld?: readonly number[]): void {
    this.restarts++;
    this.#withOrigin(this.name, () => {
      this.start(withheld);
      // If a state ended the last run, this one mustn't miss the action that made it.
      this.#kernel.observers.admitNewcomers();
    });
  }

  readonly #report = (error: unknown, outlook?: Partial<ErrorReport>): void => {
    const { reports, queue } = this.#kernel;
    const report = { error, phase: 'epic', ...this.name, ...actionField(queue.current) } as const;
    this.#withOrigin('report', () => reports.send({ ...report, ...outlook }));
  };

  /** Runs `begin` so that no epic takes its consequences for something from outside. */
  #withOrigin(origin: Hop['origin'], begin: () => void): void {
    const { queue } = this.#kernel;
    queue.atomically(begin, continuation({ ...causeOf(queue.current), origin }, queue.current));
  }

  #supervisePart(name: string, epic: BoundEpic): Observable<unknown> {
    return new Observable((subscriber) => {
      const run = this.#run;
      const part = new Supervisor(this.#kernel, {
        ...this.#plan,
        name: { ...this.name, epic: name },
        epic,
        emit: (output, from) => {
          this.#emittingPart = from;
          subscriber.next(output);
          this.#emittingPart = undefined;
          return true;
        },
        complete: () => subscriber.complete(),
      });
      this.parts.add(part);
      const stop = (): void => {
        this.parts.delete(part);
        part.stop(run?.ended ?? 'release');
      };
      const forget = run?.onEnd(stop);
      const discard = (): void => {
        forget?.();
        stop();
      };
      subscriber.add(() => {
        if (part.status === 'completed') {
          // It stays listed, and its streams open, until the run ends or it completes another time.
          this.#completedParts?.get(name)?.();
          (this.#completedParts ??= new Map()).set(name, discard);
        } else {
          discard();
        }
      });
      this.#kernel.queue.atomically(() => part.start());
    });
  }
}
