import { createRuntime, defineModule, defineReducer, type StateOf } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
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
