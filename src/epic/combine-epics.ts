import type { combineEpics as theirCombineEpics } from 'redux-observable';
import { merge, type Observable } from 'rxjs';
import { expectFunctions } from '../base/mistake.js';
import { hostOf, type BoundEpic } from './epic-host.js';
import type { AnyEpic } from './epic-types.js';
import { noStream, toObservable } from './to-observable.js';

const PREFIX = 'combineEpics(';

/**
 * Makes one epic of several, as redux-observable's does. In a runtime each part is supervised
 * alone and reported by its function's name, so one that fails leaves the others running.
 *
 * @example
 * const rootEpic = combineEpics(searchEpic, saveEpic);
 */
// The signature is that of the installed redux-observable, whose versions differ in it.
export const combineEpics = combine as unknown as typeof theirCombineEpics;

function combine(...epics: AnyEpic[]): AnyEpic {
  expectFunctions(epics, 'the epics of combineEpics');

  function combined(action$: object, state$: object, ...rest: unknown[]): Observable<unknown> {
    const host = hostOf(action$);
    // An epic around this one may have put a `state$` of its own in the runtime's place.
    const ownState = hostOf(state$) !== host;
    return merge(
      ...epics.map((epic, index) => {
        const call = epic as (...given: unknown[]) => unknown;
        const named = epic.name && !epic.name.startsWith(PREFIX);
        const name = named ? epic.name : `${host?.emitter?.epic ?? ''}[${index}]`;
        const part: BoundEpic = (actions, states) =>
          call(actions, ownState ? state$ : states, ...rest);
        const returned = host?.supervise?.(name, part) ?? call(action$, state$, ...rest);
        const output$ = toObservable(returned);
        if (!output$) throw noStream(name, returned);
        return output$;
      }),
    );
  }

  const names = epics.map(({ name }) => name || '<anonymous>');
  return Object.defineProperty(combined, 'name', { value: `${PREFIX}${names.join(', ')})` });
}
