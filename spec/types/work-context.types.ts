import {
  asyncEpic,
  createRuntime,
  defineModule,
  defineReducer,
  defineRequest,
  type AsyncFailure,
  type WorkContext,
} from 'epic-runtime';
import { defineQuery } from 'epic-runtime/query';
import { expectTypeOf } from 'expect-type';
import type { Action } from 'redux';
import { createAsyncAction } from 'typesafe-actions';

type Services = { post(token: string, key?: string): Promise<number> };
type State = { token: string };
type Types = { dependencies: Services };

function post({ dependencies, state$, progress }: WorkContext<Services, State>) {
  progress(0.5);
  return dependencies.post(state$.value.token);
}

function postOnce(context: Required<WorkContext<Services, State>>) {
  expectTypeOf(context.id).toEqualTypeOf<string>();
  return post(context);
}

// One helper takes the context of every kind of work.
const token = defineModule({ name: 'token', reducer: defineReducer('') });
const requires = [token];
const apiRequest = defineRequest.withTypes<Types>();
const stepRequest = apiRequest.withTypes<{ progress: string }>();
const apiQuery = defineQuery.withTypes<Types>();
const group = createAsyncAction('send', 'sent', 'lost')<undefined, number, AsyncFailure>();

apiRequest({ name: 'a', requires, work: (_, context) => [post(context), postOnce(context)] });
stepRequest({ name: 'b', requires, work: (_, context) => [post(context), postOnce(context)] });
apiQuery({ name: 'c', requires, work: (_, context) => [post(context), postOnce(context)] });
defineModule.withTypes<Types>()({
  name: 'd',
  requires,
  epic: asyncEpic(group, (_, context) => post(context).then(() => postOnce(context))),
});

// @ts-expect-error this work's state has no token
apiRequest({ name: 'e', work: (_, context) => post(context) });
// @ts-expect-error this work has no services
defineQuery({ name: 'f', requires, work: (_, context) => post(context) });
// @ts-expect-error a query has no progress of its own
apiQuery({ name: 'g', work: (_, { progress }) => progress(1) });

// A helper may name its kind of progress, and is then refused a request of another kind.
declare function upload(context: WorkContext<Services, unknown, Action, number>): void;
apiRequest({ name: 'h', work: (_, context) => upload(context) });
apiQuery({ name: 'i', work: (_, context) => upload(context) });
// @ts-expect-error this request's progress is a string
stepRequest({ name: 'j', work: (_, context) => upload(context) });

// As an annotation, the form with an id declares the dependencies too.
const annotated = defineQuery({
  name: 'annotated',
  work: (_: string, { dependencies, id }: Required<WorkContext<Services>>) => dependencies.post(id),
});
declare const dependencies: Services;
createRuntime({ modules: [annotated], dependencies });
// @ts-expect-error the work needs `post`
createRuntime({ modules: [annotated] });

// A context that a test makes needs no id, and its `progress` may take anything.
declare const rest: Omit<WorkContext<Services, State>, 'id' | 'progress'>;
void post({ ...rest, progress: (value: never) => value });
void post({ ...rest, progress: (value: string) => value });
