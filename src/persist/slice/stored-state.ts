import type { State } from '../../inner.js';

/**
 * The slices as one plain object, which calls `onRead` when any of them is read. `createRuntime`
 * reads each slice of its `preloadedState`, so this shows whether the app has passed it.
 */
export function createStoredState(slices: State, onRead: () => void): State {
  const state = {};
  for (const [name, slice] of Object.entries(slices)) {
    const settle = (value: unknown): unknown => {
      Reflect.defineProperty(state, name, { value, writable: true });
      onRead();
      return value;
    };
    Object.defineProperty(state, name, {
      get: () => settle(slice),
      set: settle,
      enumerable: true,
      configurable: true,
    });
  }
  // Node's console would show getters in place of the slices.
  return Object.defineProperty(state, Symbol.for('nodejs.util.inspect.custom'), {
    value: () => ({ ...state }),
  });
}
