import { Observable } from 'rxjs';
import { namedError } from '../../base/mistake.js';
import type { WorkContext } from '../async-epic-types.js';
import type { RequestSpec } from '../request-spec.js';
import { Attempts, type AttemptsOwner } from './attempts.js';
import type { Job } from './job.js';

/**
 * Calls a spec's work several times, and each call has its own `retry`, `timeout` and signal.
 * `steps` yields the third argument of each call, and is given that call's result. The value that
 * `steps` returns is the result of the whole.
 */
export function inSteps(
  spec: RequestSpec,
  { state$, dependencies, action, request }: WorkContext,
  job: Job | undefined,
  steps: Iterator<unknown, unknown, unknown>,
): Observable<unknown> {
  const work = spec.work as (...given: unknown[]) => unknown;
  return new Observable((subscriber) => {
    let attempts: Attempts | undefined;
    const fail = (error: unknown): void => subscriber.error(error);

    function succeed(result?: unknown): void {
      try {
        const { done, value } = steps.next(result);
        if (done) {
          subscriber.next(value);
          subscriber.complete();
          return;
        }
        const owner: AttemptsOwner = {
          state$,
          dependencies,
          action,
          id: undefined,
          request,
          progress: () => undefined,
          promised: () => job?.promised(),
          report: (error) => job?.report(error),
          succeed,
          fail,
        };
        attempts = new Attempts(
          { ...spec, work: (input, context) => work(input, context, value) },
          owner,
        );
        attempts.start();
      } catch (error) {
        fail(error);
      }
    }

    subscriber.add(() => attempts?.stop(namedError('AbortError', `"${spec.type}" was aborted.`)));
    succeed();
  });
}
