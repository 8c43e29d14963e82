import { useEffect, useInsertionEffect, useMemo } from 'react';
import type { Action } from 'redux';
import { typeOf, type ActionCreator } from '../inner.js';
import { expectFunction } from '../base/mistake.js';
import { useEarlyEffect } from './commit-timing.js';
import { EffectListener } from './effect-listener.js';
import { useProvided } from './use-provided.js';

/**
 * Calls `handler` with each effect that `creator` makes, while the component is mounted and isn't
 * in a hidden `<Activity>`.
 *
 * @example
 * useEffectListener(toast, ({ payload }) => showToast(payload));
 */
export function useEffectListener<Creator extends ActionCreator>(
  creator: Creator,
  handler: (effect: ReturnType<Creator>) => void,
): void;

export function useEffectListener(creator: ActionCreator, handler: (effect: Action) => void): void {
  const type = typeOf(creator, 'useEffectListener');
  expectFunction(handler, `the handler of "${type}"`);
  const { store } = useProvided('effect$', 'useEffectListener needs a runtime or a composite');
  const listener = useMemo(() => new EffectListener(store), [store]);

  useInsertionEffect(() =>
    listener.prepare((effect) => {
      if (effect.type === type) handler(effect);
    }),
  );
  // While Suspense hides the component, React ends only the layout effect, so the listener goes on.
  // A hidden `<Activity>` ends both effects.
  useEarlyEffect(() => listener.show(), [listener]);
  useEffect(() => listener.hold(), [listener]);
}
