import type { Action, Store } from 'redux';
import type { State } from '../kernel/state.js';
import type { Reducers } from '../store/reducers.js';
import type { StoreAdapter } from '../store/redux-store.js';

/** What is read here of DevTools' own state. */
interface History {
  readonly computedStates: readonly { readonly state: State }[];
  readonly currentStateIndex: number;
}

/**
 * The adapter for a store that DevTools has instrumented, through the `devTools` option or as one
 * of the app's enhancers. Redux then stores a history, and reduces commands that wrap the actions.
 */
export function devToolsAdapter(store: Store<State>, reducers: Reducers): StoreAdapter | undefined {
  if (!('liftedStore' in store)) return undefined;
  const initial = store.getState();
  // An enhancer may keep the slices somewhere else, as an undo at the root does.
  const slicesAreElsewhere = reducers.preview(initial, []) !== initial;
  let last: { recorded: State; loaded: unknown; whole: State } | undefined;

  return {
    // The other commands are DevTools' own, such as jump, skip, reset and import.
    actionOf: (command) =>
      command.type === 'PERFORM_ACTION' ? (command as { action?: Action }).action : undefined,

    reduce(base, command, action) {
      const history = base.getState();
      // One object may be dispatched twice, and meet other reducers each time.
      const recorded = action && { ...command, action: reducers.pin({ ...action }) };
      base.dispatch(recorded ?? command);
      // While DevTools locks changes, it reduces nothing.
      return base.getState() !== history;
    },

    // A past state may be older than a loaded module, whose slice must exist all the same.
    getState() {
      const recorded = store.getState();
      const loaded = reducers.table.snapshot;
      if (last?.recorded !== recorded || last.loaded !== loaded) {
        const isWhole =
          slicesAreElsewhere || loaded.every(({ name }) => Object.hasOwn(recorded, name));
        last = { recorded, loaded, whole: isWhole ? recorded : reducers.preview(recorded, []) };
      }
      return last.whole;
    },

    presentState() {
      const { computedStates, currentStateIndex } = (
        store.liftedStore as Store<History>
      ).getState();
      const isPast = currentStateIndex < computedStates.length - 1;
      return isPast && !slicesAreElsewhere ? computedStates.at(-1)?.state : undefined;
    },
  };
}
