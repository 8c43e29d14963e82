// An app that hands the package values of each library that the two share.
import { createRuntime, defineModule, defineReducer, ofType } from 'epic-runtime';
import { defineQuery, loadQuery } from 'epic-runtime/query';
import { expectEpic } from 'epic-runtime/testing';
import { combineReducers, type Store } from 'redux';
import { StateObservable } from 'redux-observable';
import { delay, map } from 'rxjs';
import { createAction } from 'typesafe-actions';

const asked = createAction('asked')();
const answered = createAction('answered')<number>();
const answers = defineModule({
  name: 'answers',
  reducer: combineReducers({
    last: defineReducer(0).handleAction(answered, (_, { payload }) => payload),
  }),
  epic: (action$) =>
    action$.pipe(
      ofType(asked),
      delay(2),
      map(() => answered(42)),
    ),
});
const greeting = defineQuery({ name: 'greeting', work: (name: string) => `Hello, ${name}` });

// With a second copy of RxJS, the delay would not be in virtual time.
expectEpic(answers, { actions: ['a', { a: asked() }], expected: ['--b', { b: answered(42) }] });

const runtime = createRuntime({ modules: [answers] });
runtime satisfies Pick<Store, 'getState' | 'subscribe'>;
const state$: StateObservable<{ answers: { last: number } }> = runtime.state$;
runtime.dispatch(answered(1));
console.log(state$ instanceof StateObservable, state$.value.answers.last); // → true 1

void loadQuery(runtime, greeting, 'Ada').then((text) => console.log(text)); // → Hello, Ada
