import { createEffect, defineModule, defineReducer } from 'epic-runtime';
import { useEffectListener, useModule } from 'epic-runtime/react';
import { expectTypeOf } from 'expect-type';

const cart = defineModule({ name: 'cart', reducer: defineReducer({ items: [''] }) });

expectTypeOf(useModule(cart)).toEqualTypeOf<{ items: string[] }>();
expectTypeOf(useModule(cart, ({ items }) => items.length)).toEqualTypeOf<number>();
// @ts-expect-error the selector takes the slice, not the whole state
useModule(cart, (state: { cart: object }) => state.cart);

useEffectListener(createEffect('toast')<string>(), ({ payload }) => {
  expectTypeOf(payload).toEqualTypeOf<string>();
});
