// A redux-observable app that has moved in. It has to compile and print the same on the oldest and
// the newest peers, so it uses nothing that only one of them has.
import {
  combineEpics,
  createRuntime,
  defineModule,
  defineReducer,
  defineRequest,
  epicPosition,
  ofType,
} from 'epic-runtime';
import { useModule } from 'epic-runtime/react';
import { configureMockStore, createTestRuntime, expectEpic } from 'epic-runtime/testing';
import type { ReactElement } from 'react';
import { renderToString } from 'react-dom/server';
import { Provider, useSelector } from 'react-redux';
import { combineReducers, type Middleware, type Store } from 'redux';
import { ofType as theirOfType, StateObservable, type Epic } from 'redux-observable';
import { map } from 'rxjs';
import { createAction } from 'typesafe-actions';

type RootAction = { type: 'push' } | { type: 'visited'; by: number };
type Services = { step: number };

const visits = (count: number = 0, action: RootAction): number =>
  action.type === 'visited' ? count + action.by : count;
const rootReducer = combineReducers({ visits });
type RootState = ReturnType<typeof rootReducer>;

const visitEpic: Epic<RootAction, RootAction, RootState, Services> = (action$, _, { step }) =>
  action$.pipe(
    theirOfType('push'),
    map(() => ({ type: 'visited', by: step })),
  );
const router: Middleware = () => (next) => (action) =>
  (action as RootAction).type === 'push' ? undefined : next(action);

const store = createRuntime({
  reducer: rootReducer,
  epic: combineEpics(visitEpic),
  middleware: [epicPosition, router],
  dependencies: { step: 2 },
  preloadedState: { visits: 1 },
});
store satisfies Store<RootState, RootAction>;
store.dispatch({ type: 'push' });
console.log(store.getState(), store.state$ instanceof StateObservable); // → { visits: 3 } true

export function mistakes(): void {
  // @ts-expect-error there is no such action
  store.dispatch({ type: 'typo' });
  // @ts-expect-error the epic reads `visits`
  createRuntime({ reducer: { other: visits }, epic: visitEpic, dependencies: { step: 1 } });
  // @ts-expect-error the epic needs `step`
  createRuntime({ reducer: rootReducer, epic: visitEpic });
  // @ts-expect-error `visits` is a number
  createRuntime({ reducer: rootReducer, preloadedState: { visits: '1' } });
}

const greeted = createAction('greeted')<string>();
const greet = defineRequest({ name: 'greet', work: (name: string) => `Hello, ${name}` });
const greeting = defineModule({
  name: 'greeting',
  requires: [greet],
  reducer: defineReducer('').handleAction(greeted, (_, { payload }) => payload),
  epic: (action$) =>
    action$.pipe(
      ofType(greet.success),
      map(({ payload }) => greeted(payload)),
    ),
});

function Page(): ReactElement {
  const count = useSelector((state: RootState) => state.visits);
  return <p>{`${useModule(greeting)} ${count}`}</p>;
}

async function main(): Promise<void> {
  store.add(greeting);
  await store.request(greet, 'Ada');
  const page = (
    <Provider store={store}>
      <Page />
    </Provider>
  );
  console.log(renderToString(page)); // → <p>Hello, Ada 3</p>

  store.replaceReducer(combineReducers({ visits, lazy: visits }));
  console.log(Object.keys(store.getState()).join()); // → visits,lazy,greet,greeting

  expectEpic(visitEpic, {
    actions: ['a', { a: { type: 'push' } }],
    dependencies: { step: 5 },
    expected: ['b', { b: { type: 'visited', by: 5 } }],
  });
  const tested = createTestRuntime({ modules: [greeting] });
  tested.dispatch(greet.request('Bo'));
  console.log((await tested.waitFor(({ type }) => type === 'greeted')).type); // → greeted
  const mock = configureMockStore()({});
  mock.dispatch(greeted('Hi'));
  console.log(mock.getActions().length); // → 1
}

void main();
