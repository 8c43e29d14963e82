import assert from 'node:assert/strict';
import { createRuntime, defineModule } from 'epic-runtime';
import {
  applyMiddleware,
  combineReducers,
  legacy_createStore,
  type Action,
  type Store,
} from 'redux';
import { createEpicMiddleware, ofType, type Epic } from 'redux-observable';
import { map, mergeMap, range } from 'rxjs';
import { switchReducer } from '../contenders/redux-app';
import { timeIt } from '../time-it';

/** One action that an epic answers with `outputs` actions at once. */
export async function burst({
  outputs,
  peer,
}: {
  readonly outputs: number;
  readonly peer: boolean;
}): Promise<number> {
  const epic: Epic<Action, Action, unknown, unknown> = (action$) =>
    action$.pipe(
      ofType('go'),
      mergeMap(() => range(outputs)),
      map(() => ({ type: 'm0/answer' })),
    );

  let store: Store<unknown, Action>;
  if (peer) {
    const epics = createEpicMiddleware<Action, Action, unknown, unknown>();
    store = legacy_createStore(combineReducers({ m0: switchReducer(0) }), applyMiddleware(epics));
    epics.run(epic);
  } else {
    store = createRuntime({
      modules: [defineModule({ name: 'm0', reducer: switchReducer(0), epic })],
    });
  }

  let bursts = 0;
  const time = await timeIt((count) => {
    for (let n = 0; n < count; n++, bursts++) store.dispatch({ type: 'go' });
  });
  assert.deepEqual(store.getState(), { m0: { answers: bursts * outputs } });
  return time;
}
