import type { State } from '../../inner.js';

/**
 * The slices as one plain object, which calls `onRead` when one of them is read. `createRuntime`
 * reads each slice of its `preloadedState`, so a slice that was never read hasn't been preloaded.
 */
export function createStoredState(slices: State, onRead: (name: string) => void): State {
  const state = {};
  for (const [name, slice] of Object.entries(slices)) {
    const settle = (value: unknown): unknown => {
      Reflect.defineProperty(state, name, { value, writable: true });
      onRead(name);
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
