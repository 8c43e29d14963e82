import {
  createRuntime,
  defineModule,
  defineReducer,
  defineRequest,
  type WorkContext,
} from 'epic-runtime';
import { defineOutbox, openPersistence, type OutboxEntry } from 'epic-runtime/persist';
import { expectTypeOf } from 'expect-type';

const send = defineRequest.withTypes<{ dependencies: { post(key: string): Promise<number> } }>()({
  name: 'send',
  work: (_: { text: string }, { id, dependencies }) => dependencies.post(id),
});
const erase = defineRequest({ name: 'erase', work: (id: number) => id });
const ping = defineRequest({ name: 'ping', work: () => true });
const outbox = defineOutbox({ requests: [send, erase, ping] });

// The outbox brings its requests' slices, and needs their dependencies.
// @ts-expect-error -- `post` is missing
createRuntime({ modules: [outbox] });
const saved = await openPersistence({ storage: localStorage, prefix: 'app', slices: {}, outbox });
const runtime = createRuntime({
  modules: [outbox],
  dependencies: { post: () => Promise.resolve(1) },
  preloadedState: saved.state,
});
expectTypeOf(runtime.getState().send.status).toExtend<string>();

// An entry's `request` narrows its `input`.
for (const entry of runtime.getState().outbox) {
  expectTypeOf(entry).toEqualTypeOf<OutboxEntry<typeof send | typeof erase | typeof ping>>();
  expectTypeOf(entry.request).toEqualTypeOf<'send' | 'erase' | 'ping'>();
  if (entry.request === 'send') expectTypeOf(entry.input).toEqualTypeOf<{ text: string }>();
  runtime.dispatch(outbox.discard(entry.id));
}
runtime.dispatch(outbox.retry());
// @ts-expect-error -- it takes an id
outbox.discard();

defineReducer<number[]>([]).handleAction(outbox.resumed, (ids, { payload }) =>
  payload.request === 'erase' ? [...ids, payload.input] : ids,
);

// @ts-expect-error -- a plain module is no request
defineOutbox({ requests: [defineModule({ name: 'plain' })] });
// @ts-expect-error -- migrate has to answer at once
defineOutbox({ requests: [erase], migrate: (entry) => Promise.resolve(entry) });

// A context that a test makes by hand needs no id.
export const withoutId = (context: Omit<WorkContext, 'id'>): WorkContext => context;

expectTypeOf<OutboxEntry['input']>().toBeUnknown();
