import {
  composeRuntimes,
  createEffect,
  createRuntime,
  hydrate,
  defineModule,
  defineReducer,
  defineRequest,
  type AsyncFailure,
  type RequestStatus,
} from 'epic-runtime';
import { useEffectListener, useHydrate, useModule, useRequest } from 'epic-runtime/react';
import { expectTypeOf } from 'expect-type';

const cart = defineModule({ name: 'cart', reducer: defineReducer({ items: [''] }) });

expectTypeOf(useModule(cart)).toEqualTypeOf<{ items: string[] }>();
expectTypeOf(useModule(cart, ({ items }) => items.length)).toEqualTypeOf<number>();
// @ts-expect-error the selector takes the slice, not the whole state
useModule(cart, (state: { cart: object }) => state.cart);

useEffectListener(createEffect('toast')<string>(), ({ payload }) => {
  expectTypeOf(payload).toEqualTypeOf<string>();
});

const rename = defineRequest({
  name: 'rename',
  key: ({ id }) => id,
  work: (input: { id: number; title: string }) => Promise.resolve(input.title),
  mapError: () => 'refused' as const,
});
const ping = defineRequest({ name: 'ping', work: () => 1 });

const [sendRename, renaming] = useRequest(rename);
expectTypeOf(sendRename({ id: 1, title: '' })).toEqualTypeOf<Promise<string>>();
expectTypeOf(renaming.error).toEqualTypeOf<'refused' | null>();
expectTypeOf(renaming.byKey[1]).toEqualTypeOf<RequestStatus<'refused'> | undefined>();
expectTypeOf(useRequest(rename, 1)[1]).toEqualTypeOf<RequestStatus<'refused'>>();
void sendRename({ id: 1, title: '' }, { signal: AbortSignal.abort() });
// @ts-expect-error the input is missing
void sendRename();
// @ts-expect-error the input is another
void sendRename('title');

const [sendPing, pinging] = useRequest(ping);
expectTypeOf(sendPing()).toEqualTypeOf<Promise<number>>();
expectTypeOf(pinging.error).toEqualTypeOf<AsyncFailure | null>();
// @ts-expect-error it has no key
useRequest(ping, 1);
// @ts-expect-error it is no request
useRequest(cart);

const runtime = createRuntime({ modules: [cart] });
hydrate(runtime, { cart: { items: [] }, later: 1 });
hydrate(runtime, runtime.getState());
hydrate(runtime, JSON.parse('{}') as Record<string, unknown>);
useHydrate(runtime.getState());
// @ts-expect-error a slice that the runtime has must be of its type
hydrate(runtime, { cart: 1 });
// @ts-expect-error a composite has no slices of its own
hydrate(composeRuntimes({ runtime }), {});
// @ts-expect-error JSON has to be parsed first
useHydrate('{}');
