import {
  asyncEpic,
  createRuntime,
  defineModule,
  defineRequest,
  tracked,
  type AsyncFailure,
} from 'epic-runtime';
import { defineQuery, loadQuery } from 'epic-runtime/query';
import { expectEpic } from 'epic-runtime/testing';
import { expectTypeOf } from 'expect-type';
import type { Observable } from 'rxjs';
import { createAsyncAction } from 'typesafe-actions';
import type { Native } from '../support/platform-observable';

declare const numbers: Native<number>;
const ticks = () => numbers.map((payload) => ({ type: 'tick', payload }));

// The result of work is one of its values.
const count = defineRequest({ name: 'count', work: () => numbers });
const total = defineQuery({ name: 'total', work: () => numbers });
const runtime = createRuntime({ modules: [count] });
expectTypeOf(runtime.request(count)).toEqualTypeOf<Promise<number>>();
expectTypeOf(loadQuery(runtime, total)).toEqualTypeOf<Promise<number>>();

// A collection that has `toArray` is a result like any other.
declare const cursor: { toArray(): Promise<number[]> };
const find = defineRequest({ name: 'find', work: () => cursor });
expectTypeOf(runtime.request(find)).toEqualTypeOf<Promise<typeof cursor>>();

const group = createAsyncAction('sum', 'summed', 'lost')<undefined, number, AsyncFailure>();
asyncEpic(group, () => numbers);
// @ts-expect-error the result is a number
asyncEpic(group, () => numbers.map(String));

// An epic's values are actions.
defineModule({ name: 'typed', epic: ticks });
defineModule({
  name: 'inline',
  epics: { tick: (_, state$) => numbers.map(() => ({ type: typeof state$ })) },
});
createRuntime({
  reducer: (state: number = 0) => state,
  epic: (_, state$) => numbers.map(() => ({ type: `${state$.value}` })),
});
// @ts-expect-error a number is no action
defineModule({ name: 'wrong', epic: () => numbers });

expectTypeOf(tracked(runtime.action$, numbers)).toEqualTypeOf<Observable<number>>();

expectEpic(ticks, { expected: ['a', { a: { type: 'tick', payload: 1 } }] });
// @ts-expect-error the payload is a number
expectEpic(ticks, { expected: ['a', { a: { type: 'tick', payload: 'one' } }] });
