import type { Action } from 'redux';
import type { StateObservable } from 'redux-observable';
import type { Observable, Subscriber } from 'rxjs';
import { namedError } from '../mistake.js';
import { createWithMeta, toFailure, type AsyncActions } from './async-actions.js';
import type { AsyncEpicOptions, WorkContext } from './async-epic-types.js';
import { attemptWork } from './attempt-work.js';
import { hostOf, type Condition, type Ticket, type Verdict } from './epic-host.js';
import { JobLanes, type Job } from './job-lanes.js';
import { ofType } from './of-type.js';
import { LazyWorkContext } from './work-context.js';

/** One subscription to an `asyncEpic`. */
export interface RequestService {
  readonly type: string;
  readonly actions: AsyncActions;
  readonly work: (payload: unknown, context: WorkContext) => unknown;
  readonly options: AsyncEpicOptions;
  readonly action$: Observable<Action>;
  readonly state$: StateObservable<unknown>;
  readonly dependencies: unknown;
  readonly output: Subscriber<Action>;
}

type Request = Action & { payload?: unknown; meta?: unknown };

/** Answers requests until `output` is closed, or `action$` has ended and the last job with it. */
export function serveRequests(service: RequestService): void {
  const { type, actions, options, action$, state$, dependencies, output } = service;
  // An epic that pipes `action$` before handing it on still passes the runtime's `state$`.
  const host = hostOf(action$) ?? hostOf(state$);
  const jobs = new JobLanes(options.concurrency ?? 'switch');
  let inputEnded = false;

  const condition: Condition = ({ payload }: Request, state) => {
    try {
      // JavaScript callers may answer with any truthy value.
      const wanted: unknown = !options.condition || options.condition(payload, state);
      return Boolean(wanted);
    } catch (error) {
      return { error };
    }
  };

  function completeIfDone(): void {
    if (inputEnded && !jobs.lanes.size) output.complete();
  }

  function failureFor(request: Request, error: unknown): Action {
    try {
      return createWithMeta(actions.failure, (options.mapError ?? toFailure)(error), request.meta);
    } catch (mapping) {
      if (host) host.report(mapping, request);
      else console.error(mapping);
      return createWithMeta(actions.failure, toFailure(error), request.meta);
    }
  }

  function take(request: Request, verdict: Verdict, ticket: Ticket | undefined): void {
    const work = host?.begin();
    let started = false;
    let over = false;

    function end(conclude: () => void): void {
      if (over) return;
      over = true;
      const finish = (): void => {
        // The lane is freed first: the answer may prompt another request at once.
        jobs.leave(job);
        try {
          conclude();
        } catch (error) {
          output.error(error);
        }
        jobs.advance(job.key);
        work?.end();
        completeIfDone();
      };
      if (work) work.resume(finish);
      else finish();
    }

    function stop(error: Error): void {
      end(() => {
        ticket?.reject(error);
        attempt.stop(error);
      });
    }

    function fail(error: unknown): void {
      end(() => {
        ticket?.reject(error);
        output.next(failureFor(request, error));
      });
    }

    function succeed(result: unknown): void {
      try {
        const success: Request = createWithMeta(actions.success, result, request.meta);
        end(() => {
          ticket?.resolve(success.payload);
          output.next(success);
        });
      } catch (error) {
        fail(error);
      }
    }

    const attempt = attemptWork({
      type,
      timeout: options.timeout,
      retry: options.retry,
      run: (controller) =>
        service.work(
          request.payload,
          new LazyWorkContext(controller, state$, dependencies, request),
        ),
      promised: () => host?.promised(type),
      succeed,
      fail,
    });

    const job: Job = {
      key: undefined,
      abort: (why) => stop(namedError('AbortError', `"${type}" ${why}.`)),
      start() {
        if (started || over) return;
        started = true;
        attempt.start();
      },
    };

    ticket?.takers.push(stop);
    try {
      if (typeof verdict === 'object') throw verdict.error;
      // No runtime stopped this request before the reducers, so they need an answer to it.
      if (!verdict) throw namedError('AbortError', `"${type}" was skipped by its condition.`);
      job.key = options.key?.(request.payload);
    } catch (error) {
      fail(error);
      return;
    }
    jobs.enter(job);
  }

  function receive(action: Action): void {
    if (action.type !== type) {
      jobs.abortAll('was cancelled');
      return;
    }
    const context = host?.context();
    const ticket = context?.ticket;
    const verdict = context?.verdicts?.get(condition);
    // Declined here and reduced all the same: another `asyncEpic` is answering it.
    if (verdict === false || ticket?.signal?.aborted) return;
    take(action, verdict ?? condition(action, state$.value), ticket);
  }

  output.add(hostOf(action$)?.screen(type, condition));
  output.add(
    action$.pipe(ofType(type, actions.cancel ?? type)).subscribe({
      next: receive,
      error: (error: unknown) => output.error(error),
      complete() {
        inputEnded = true;
        completeIfDone();
      },
    }),
  );
  output.add(() => jobs.abortAll('was aborted: its epic stopped'));
}
