import { applyMiddleware, combineReducers, legacy_createStore, type Action } from 'redux';
import { combineEpics, createEpicMiddleware, ofType, type Epic } from 'redux-observable';
import { map, Subject, takeUntil } from 'rxjs';
import { byModule, upTo, type CreateApp } from './contender';
import { reduxApp, switchReducer } from './redux-app';

export function plainEpic(n: number): Epic<Action, Action, unknown, unknown> {
  const answer = `m${n}/answer`;
  return (action$) =>
    action$.pipe(
      ofType(`m${n}/ask`),
      map(() => ({ type: answer })),
    );
}

export const createApp: CreateApp = ({ modules, idleSlices = 0 }) => {
  const epics = createEpicMiddleware<Action, Action, unknown, unknown>();
  const reducer = combineReducers(byModule(modules + idleSlices, switchReducer));
  const store = legacy_createStore(reducer, applyMiddleware(epics));
  const root = combineEpics(...upTo(modules).map(plainEpic));
  const stop = new Subject<void>();
  epics.run((...given) => root(...given).pipe(takeUntil(stop)));
  return reduxApp(store, modules, () => stop.next());
};
