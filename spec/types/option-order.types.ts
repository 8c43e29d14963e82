import { defineRequest, type DefinedRequest } from 'epic-runtime';
import { expectTypeOf } from 'expect-type';

type InputOf<Request extends { request: (input: never) => { payload: unknown } }> = ReturnType<
  Request['request']
>['payload'];
type Item = { id: string; title: string };

// Options below the work take their input from it.
export const below = defineRequest({
  name: 'below',
  work: (item: Item, { signal, action }) => [item.id, signal, action.payload.title],
  key: (item) => (expectTypeOf(item).toEqualTypeOf<Item>(), item.id),
  condition: (item) => item.title !== '',
  onFailure: (_, { input }) => input.title,
});
expectTypeOf<InputOf<typeof below>>().toEqualTypeOf<Item>();

// So do those above a work whose parameters are all annotated.
export const annotated = defineRequest({
  name: 'annotated',
  key: ({ id }) => id,
  work: (item: Item) => item,
});
expectTypeOf<InputOf<typeof annotated>>().toEqualTypeOf<Item>();

// An option that ignores its input may stand anywhere.
export const ignoring = defineRequest({
  name: 'ignoring',
  condition: (_, state) => state.ignoring.status === 'idle',
  work: (item: Item, { signal }) => [item, signal],
});
expectTypeOf<InputOf<typeof ignoring>>().toEqualTypeOf<Item>();

// So may a key that is the input itself.
export const byInput = defineRequest({
  name: 'byInput',
  key: (id) => id,
  work: (id: string, { signal }) => [id, signal],
});
expectTypeOf<InputOf<typeof byInput>>().toEqualTypeOf<string>();
// @ts-expect-error an object is no key
defineRequest({ name: 'byObject', key: (item) => item, work: (item: Item, _context) => item });

// One that reads it too early has the only error, and the request keeps its type.
export const early = defineRequest({
  name: 'early',
  // @ts-expect-error the input isn't known yet
  condition: (item) => item.title !== '',
  work: (item: Item, { signal }) => [item, signal],
});
expectTypeOf<InputOf<typeof early>>().toEqualTypeOf<Item>();

// An option's annotation types a work that has none.
export const fromKey = defineRequest({
  name: 'fromKey',
  key: (item: Item) => item.id,
  work: (item, { signal }) => [item.title, signal],
});
export const fromCondition = defineRequest({
  name: 'fromCondition',
  condition: (item: Item, state) => state.fromCondition.status !== item.id,
  work: (item) => item.title,
});
export const unread = defineRequest({
  name: 'unread',
  key: (item: Item) => item.id,
  work: () => 1,
});
expectTypeOf<InputOf<typeof fromKey>>().toEqualTypeOf<Item>();
expectTypeOf<InputOf<typeof fromCondition>>().toEqualTypeOf<Item>();
expectTypeOf<InputOf<typeof unread>>().toEqualTypeOf<Item>();

// Of two annotations, the narrower is the input.
export const wideKey = defineRequest({
  name: 'wideKey',
  key: (item: { id: string }) => item.id,
  work: (item: Item, { signal }) => [item, signal],
});
export const wideWork = defineRequest({
  name: 'wideWork',
  key: (item: Item) => item.id,
  work: (item: { id: string }, { signal }) => [item, signal],
});
expectTypeOf<InputOf<typeof wideKey>>().toEqualTypeOf<Item>();
expectTypeOf<InputOf<typeof wideWork>>().toEqualTypeOf<Item>();

// @ts-expect-error the two annotations disagree
defineRequest({ name: 'clash', key: (id: number) => id, work: (id: string) => id });
// @ts-expect-error the same, with a work that takes the context
defineRequest({ name: 'clash', key: (id: number) => id, work: (id: string, _context) => id });

// A request with no input still takes none.
export const bare = defineRequest({
  name: 'bare',
  condition: (_, state) => state.bare.status === 'idle',
  work: (_, { id }) => id,
});
bare.request();
expectTypeOf(bare.success('a').payload).toEqualTypeOf<string>();

// The input may be a type parameter, or be given as a type argument.
export function generic<Input>(keyOf: (input: Input) => string, work: (input: Input) => number) {
  defineRequest({ name: 'direct', work, key: keyOf }).request satisfies unknown;
  return defineRequest({
    name: 'wrapped',
    work: (input: Input, { signal }) => (signal.aborted ? 0 : work(input)),
    condition: (input) => keyOf(input) !== '',
  }) satisfies DefinedRequest<'wrapped', Input, number>;
}
defineRequest<'given', string, Item>({
  name: 'given',
  condition: (item) => item.id !== '',
  work: (item) => item.title,
});
