import { useInsertionEffect, useRef } from 'react';
import type { Action } from 'redux';
import { typeOf, type ActionCreator } from '../epic/action-type.js';
import { expectFunction } from '../mistake.js';
import { useStoreMember } from './use-store-member.js';

/**
 * Calls `handler` with each effect of one kind while the component is mounted.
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
  const effect$ = useStoreMember('effect$', 'useEffectListener needs a runtime or a composite');

  const latest = useRef(handler);
  useInsertionEffect(() => {
    latest.current = handler;
  });

  // An insertion effect runs before every layout effect, so it hears the start-up effects of any
  // module that loads in the same commit, and it stays while Suspense hides the component.
  useInsertionEffect(() => {
    const subscription = effect$.subscribe((effect) => {
      if (effect.type === type) latest.current(effect);
    });
    return () => subscription.unsubscribe();
  }, [effect$, type]);
}
