import { createRuntime, defineModule, defineReducer, type StateOf } from 'epic-runtime';
import { openPersistence, resetElsewhere } from 'epic-runtime/persist';
import { expectTypeOf } from 'expect-type';
import superjson from 'superjson';
import { z } from 'zod';

const todos = defineModule({ name: 'todos', reducer: defineReducer({ items: [''], busy: false }) });
const base = { storage: localStorage, prefix: 'app' };

// With no type argument, the state fits any runtime.
const loose = await openPersistence({
  ...base,
  slices: { todos: { version: 1, parse: z.object({}) } },
  serializer: superjson,
});
loose.attach(createRuntime({ modules: [todos], preloadedState: loose.state }));

// With the app's state, the options are checked against it.
type State = StateOf<typeof todos>;
const typed = await openPersistence<State>({
  ...base,
  slices: {
    todos: {
      version: 1,
      pick: (slice) => slice.items,
      merge: (items: string[]) => ({ items, busy: false }),
    },
  },
});
expectTypeOf(typed.state).toEqualTypeOf<Partial<State>>();
// @ts-expect-error there is no such slice
await openPersistence<State>({ ...base, slices: { todo: { version: 1 } } });
await openPersistence<State>({
  ...base,
  // @ts-expect-error `merge` has to give a whole slice
  slices: { todos: { version: 1, merge: () => ({ items: [] }) } },
});
// @ts-expect-error a version is needed
await openPersistence({ ...base, slices: { todos: {} } });

// With withTypes, merge is also checked against what pick or parse returns.
const openTyped = openPersistence.withTypes<State>();
const checked = await openTyped({
  ...base,
  storage: () => localStorage,
  slices: {
    todos: {
      version: 1,
      pick: (slice) => slice.items,
      merge: (items: string[], current) => ({ ...current, items }),
    },
  },
});
expectTypeOf(checked.state).toEqualTypeOf<Partial<State>>();
await openTyped({
  ...base,
  slices: {
    todos: {
      version: 1,
      pick: (slice) => slice.items,
      // @ts-expect-error merge has to take what pick returns
      merge: (data: { items: string[] }, current) => ({ ...current, ...data }),
    },
  },
});
await openTyped({
  ...base,
  slices: {
    todos: {
      version: 1,
      parse: z.array(z.number()),
      // @ts-expect-error merge has to take what parse returns
      merge: (items: string[]) => ({ items, busy: false }),
    },
  },
});
// @ts-expect-error there is no such slice
await openTyped({ ...base, slices: { todo: { version: 1 }, todos: { version: 1 } } });
// @ts-expect-error there is no such option
await openTyped({ ...base, slices: { todos: { version: 1, migrations: {} } } });
// @ts-expect-error pick has to be synchronous
await openTyped({ ...base, slices: { todos: { version: 1, pick: (s) => Promise.resolve(s) } } });

// So it is with no state type at all, where the functions are annotated.
await openPersistence({
  ...base,
  slices: {
    todos: {
      version: 1,
      pick: (slice: State['todos']) => slice.items,
      // @ts-expect-error merge has to take what pick returns
      merge: (count: number) => ({ count }),
    },
  },
});
await openPersistence({
  ...base,
  slices: {
    todos: {
      version: 1,
      pick: (slice: { items: readonly string[] }) => slice.items,
      merge: (items: string[]) => ({ items }),
    },
  },
});

// A tab can follow another's reset, and its reducers and epics can name the action that says so.
await openPersistence({ ...base, slices: {}, followReset: true });
// @ts-expect-error It is true or false
await openPersistence({ ...base, slices: {}, followReset: 'signedOut' });
expectTypeOf(resetElsewhere()).toEqualTypeOf<{ type: '@@epic-runtime/resetElsewhere' }>();
