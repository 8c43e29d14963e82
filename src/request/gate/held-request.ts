import { Observable, type Subscriber, type Subscription } from 'rxjs';
import type { Kernel } from '../../kernel/kernel.js';
import { requestTypeOf, type AsyncActions, type RequestAction } from '../async-actions.js';
import type { WorkContext } from '../async-epic-types.js';
import { workIn } from '../callers/work-in-flight.js';
import { adviseOnBug } from '../job/advice-on-bugs.js';
import type { Job, Outcome } from '../job/job.js';
import type { RequestSpec } from '../request-spec.js';
import { interruptions, triesAborted } from './abort-reasons.js';
import { writeListOf } from './write-list.js';

/** A request that a gate holds. Its work is tried only when the gate says so. */
export interface HeldRequest {
  /** The `id` in the context of its work. */
  readonly id: string;
  readonly name: string;
  readonly action: RequestAction;
  readonly hasOnFailure: boolean;
  /**
   * How the request ends, as soon as that is known. `interrupted` means that it will be resumed.
   */
  readonly ending: () => Outcome['kind'] | 'interrupted' | undefined;
  /**
   * What the work returned or threw. Undefined until the reducers have had the request's ending.
   */
  readonly outcome: () => Outcome | undefined;
  /**
   * Makes one try. If the try fails, `onFailure` returns the subscription of the wait before the
   * next try, or undefined to give up.
   */
  readonly send: (onFailure: (error: unknown) => Subscription | undefined) => void;
  readonly fail: (error: unknown) => void;
  /** With `isKept`, reducers hear no `aborted`, since the write will still be sent. */
  readonly abort: (reason: Error, isKept?: boolean) => void;
}

export function holdRequest(kernel: Kernel, job: Job, spec: RequestSpec, id: string): HeldRequest {
  const { name } = spec;
  const inFlight = workIn(kernel);
  /** Set when a try has failed. Emitting on this subscriber starts the next try. */
  let nextTry: Subscriber<void> | undefined;
  /** A mistake in the work, which no further try would mend. */
  let mistake: Error | undefined;
  job.id = id;
  job.outlasts = isInterruption;
  // `whenIdle` waits for a try in flight, but not for a write that is only queued.
  inFlight.end(job);

  function work(input: unknown, context: WorkContext): unknown {
    const request = (actions: AsyncActions, ...rest: [never, never]): unknown => {
      const type = requestTypeOf(actions);
      if (!writeListOf(kernel).requests.some((each) => type === `${each}/request`))
        return context.request(actions, ...rest);
      // The awaited request would be queued behind this write, and each would wait for the other.
      throw (mistake = new Error(`"${name}" can't await "${type}" in the same outbox.`));
    };
    return spec.work(input, { ...context, request } as WorkContext);
  }

  return {
    id,
    name,
    action: job.action,
    hasOnFailure: Boolean(spec.onFailure),
    ending: () =>
      job.outcome?.kind === 'aborted' && isInterruption(job.outcome.value)
        ? 'interrupted'
        : job.outcome?.kind,
    outcome: () => (job.state === 'ended' ? job.outcome : undefined),
    send(onFailure) {
      const delay = (error: unknown): Observable<void> =>
        new Observable((subscriber) => {
          nextTry = subscriber;
          inFlight.end(job);
          const wait = !mistake && onFailure(error);
          if (!wait) throw error;
          if (process.env.NODE_ENV !== 'production') adviseOnBug(kernel, name, error);
          return wait;
        });
      inFlight.begin(job);
      if (nextTry) nextTry.next();
      else job.start({ ...spec, work, retry: { delay } });
    },
    fail: (error) => job.fail(error),
    abort(reason, isKept) {
      if (isKept) interruptions.add(reason);
      job.abort(reason);
    },
  };
}

/**
 * Whether an abort is an interruption and not a cancel: the request's epic has stopped, or a try
 * that awaited the request was aborted.
 */
function isInterruption(reason: unknown): boolean {
  return interruptions.has(reason as Error) || triesAborted.has((reason as Error).cause as Error);
}
