import type { combineEpics as theirCombineEpics } from 'redux-observable';
import { merge, Observable, Subscription } from 'rxjs';
import { expectFunctions } from '../base/mistake.js';
import { hostOf, type EpicHost, type EpicPlan } from './epic-host.js';
import type { EpicRun } from './epic-run.js';
import type { AnyEpic } from './epic-types.js';
import { Supervisor } from './supervisor.js';
import { noStream, toObservable } from './to-observable.js';

const PREFIX = 'combineEpics(';
const completedParts = new WeakMap<EpicRun, Map<string, Subscription>>();

/**
 * Makes one epic of several, like redux-observable's `combineEpics`. In a runtime each part is
 * supervised alone and reported by its function's name, so a part that fails leaves the others
 * running.
 *
 * @function
 * @example
 * const rootEpic = combineEpics(searchEpic, saveEpic);
 */
// The signature is that of the installed redux-observable, whose versions differ in it.
export const combineEpics = combine as unknown as typeof theirCombineEpics;

function combine(...epics: AnyEpic[]): AnyEpic {
  expectFunctions(epics, 'the epics of combineEpics');

  function combined(action$: object, state$: object, ...rest: unknown[]): Observable<unknown> {
    const host = hostOf(action$);
    // An outer epic may have passed its own `state$` in place of the runtime's. The parts then get
    // that.
    const ownState = hostOf(state$) !== host;
    return merge(
      ...epics.map((epic, index) => {
        const call = epic as (...given: unknown[]) => unknown;
        const named = epic.name && !epic.name.startsWith(PREFIX);
        const name = named ? epic.name : `${host?.emitter?.epic ?? ''}[${index}]`;
        const part: EpicPlan['epic'] = (actions, states) =>
          call(actions, ownState ? state$ : states, ...rest);
        const returned = isRun(host) ? supervise(host, name, part) : call(action$, state$, ...rest);
        const output$ = toObservable(returned);
        if (!output$) throw noStream(name, returned);
        return output$;
      }),
    );
  }

  const names = epics.map(({ name }) => name || '<anonymous>');
  return Object.defineProperty(combined, 'name', { value: `${PREFIX}${names.join(', ')})` });
}

/** Not `instanceof`, since the run may come from the package's other build. */
function isRun(host: EpicHost | undefined): host is EpicRun {
  return !!host && 'plan' in host;
}

/** Runs one part under a supervisor of its own, and gives its output. */
function supervise(run: EpicRun, name: string, epic: EpicPlan['epic']): Observable<unknown> {
  return new Observable((subscriber) => {
    if (process.env.NODE_ENV !== 'production') run.advisor?.onPart(subscriber);
    const part = new Supervisor({
      ...run.plan,
      name: { ...run.emitter, epic: name },
      epic,
      emit(output, from) {
        run.emittingPart = from;
        subscriber.next(output);
        run.emittingPart = undefined;
        return true;
      },
      complete: () => subscriber.complete(),
    });
    run.parts.add(part);
    const stop = new Subscription(() => {
      run.parts.delete(part);
      part.stop(run.ended ?? 'release');
    });
    stop.add(run.onEnd(() => stop.unsubscribe()));
    subscriber.add(() => {
      // A completed part may have subscribed to its streams by hand. So the streams stay open until
      // the run ends, or until another part of the same name completes.
      const completed = completedParts.get(run) ?? new Map<string, Subscription>();
      const stays = part.status === 'completed';
      (stays ? completed.get(name) : stop)?.unsubscribe();
      if (stays) completedParts.set(run, completed.set(name, stop));
    });
    run.kernel.queue.atomically(() => part.start());
  });
}
