import type { Action, Reducer, Store } from 'redux';
import { at, upTo, type App, type State } from './contender';

/** A `switch` reducer, as Redux's docs write one. */
export function switchReducer(n: number): Reducer<State[string]> {
  const answer = `m${n}/answer`;
  return (state = { answers: 0 }, action) => {
    switch (action.type) {
      case answer:
        return { answers: state.answers + 1 };
      default:
        return state;
    }
  };
}

/** The app around any Redux store. */
export function reduxApp(store: Store<State, Action>, modules: number, dispose: () => void): App {
  const asks = upTo(modules).map((n) => ({ type: `m${n}/ask` }));
  let seen = store.getState();
  store.subscribe(() => (seen = store.getState()));

  return {
    ask: (module) => void store.dispatch({ type: at(asks, module).type }),
    ignore: () => void store.dispatch({ type: 'ignored' }),
    seen: () => seen,
    watch(module, listener) {
      const name = `m${module}`;
      let last = store.getState()[name];
      store.subscribe(() => {
        const slice = store.getState()[name];
        if (slice !== last) listener();
        last = slice;
      });
    },
    dispose,
  };
}
