import { compose, legacy_createStore, type Action, type Store, type StoreEnhancer } from 'redux';
import { isEffect } from '../action/effect.js';
import { expectAction } from '../action/expect-action.js';
import { LOAD, loadAction, type LoadAction } from '../action/load.js';
import { Callbacks } from '../kernel/callbacks.js';
import type { Hop } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import type { State } from '../kernel/state.js';
import { expectFunction } from '../base/mistake.js';
import type { AnyReducer } from './app-reducer.js';
import type { Reducers } from './reducers.js';

type BaseStore = Store<unknown, Action>;
type Listener = (...given: unknown[]) => void;

/** Translates for an enhancer that gives Redux a state and actions of its own, as DevTools does. */
export interface StoreAdapter {
  /** The app's action in what reaches Redux. A command of the enhancer's own has none. */
  actionOf(command: Action): Action | undefined;
  /** Has Redux reduce a command. Says whether that took effect. */
  reduce(base: BaseStore, command: Action, action: Action | undefined): boolean;
  getState(): State;
  /** While a past state is on show: the newest one, which the next action is applied to. */
  presentState?(): State | undefined;
}

/**
 * One step of the store. `action` is what was reduced, which may be a load, or an effect, which
 * wasn't. There is none after time travel, or when an enhancer has replaced the reducer.
 */
export interface Step {
  readonly previous: State;
  readonly state: State;
  readonly action: Action | undefined;
  readonly timeTravel: boolean;
}

/**
 * The Redux store under a runtime. Its innermost enhancer, the tap, sees each action that is really
 * reduced, whoever dispatched it, and publishes it with the state that it produced.
 */
export class ReduxStore {
  /** The store as its enhancers made it. */
  readonly enhanced: Store<State, Action>;
  readonly reducers: Reducers;
  /** Told of each step as it is taken. */
  readonly steps = new Callbacks<(step: Step) => void>();

  readonly #kernel: Kernel;
  readonly #listeners = new Callbacks<() => void>();
  readonly #adapter: StoreAdapter;
  /** What enhancers dispatch while they are being set up. */
  #early: Action[] | undefined = [];
  #earlyActions: Action[];
  /** The state that observers were last given. */
  #shown: State;
  #hiding = false;
  #step: Step | undefined;
  /** While the listeners are being called: those of the app that are due with this update. */
  #due: (() => void)[] | undefined;

  constructor(
    kernel: Kernel,
    reducers: Reducers,
    preloadedState: unknown,
    enhancers: readonly StoreEnhancer[],
    adapterFor: (store: Store<State>, reducers: Reducers) => StoreAdapter | undefined,
  ) {
    this.#kernel = kernel;
    this.reducers = reducers;
    const tap =
      (createStore: (...given: unknown[]) => BaseStore) =>
      (...given: unknown[]) =>
        this.#tap(createStore(...given));
    // The tap stands where an enhancer would, though it adds nothing to the store's type.
    this.enhanced = legacy_createStore(
      reducers.reduce,
      preloadedState as State,
      compose(...enhancers, tap) as StoreEnhancer,
    );

    const adapter = (this.#adapter = adapterFor(this.enhanced, reducers) ?? {
      actionOf: (action) => action,
      reduce: (base, action) => (base.dispatch(action), true),
      getState: () => this.enhanced.getState(),
    });
    this.#shown = adapter.getState();
    this.#earlyActions = (this.#early ?? []).flatMap((raw) => adapter.actionOf(raw) ?? []);
    this.#early = undefined;
    // The first listener, so that steps are told in their order even if a later one dispatches.
    kernel.afterReduce.add(() => {
      const step = this.#step;
      if (step) for (const watch of this.steps.all) kernel.observers.call(() => watch(step));
    });
    kernel.connect({ receive: this.#receive, getState: this.getState });
  }

  readonly getState = (): State => (this.#hiding ? this.#shown : this.#adapter.getState());

  /** While DevTools shows a past state: the newest one. */
  presentState(): State | undefined {
    return this.#adapter.presentState?.();
  }

  /** The actions that `run` dispatches are delivered with no change of state. The next update has it. */
  withStateHidden(run: () => void): void {
    this.#hiding = true;
    try {
      run();
    } finally {
      this.#hiding = false;
    }
  }

  /**
   * Redux's `subscribe`, through the enhancers. They see each dispatch notify before it returns, and
   * may hold that back. A listener that they let through is called when the update is delivered.
   */
  readonly subscribe = (listener: Listener, ...rest: unknown[]): (() => void) => {
    expectFunction(listener, 'the listener');
    const { queue, observers } = this.#kernel;
    const notify: Listener = (...given) => {
      const call = given.length ? () => listener(...given) : listener;
      if (this.#due) this.#due.push(call);
      else queue.atomically(() => queue.deliver(() => observers.call(call)));
    };
    return this.enhanced.subscribe(notify, ...(rest as []));
  };

  /** Changes which slices there are. If a reducer throws, nothing changes. */
  load(fields: Partial<LoadAction>): void {
    this.enhanced.dispatch(loadAction(fields));
  }

  /** Sets slices with no action. `undefined` gives the initial slice, or none without a reducer. */
  readonly put = (slices: State): void => {
    const added = Object.keys(slices).filter((name) => slices[name] === undefined);
    if (!this.#kernel.disposed) this.load({ put: slices, added });
  };

  /** Redux's `replaceReducer`, for the root reducer. If the new one throws, the old one stays. */
  replaceAppReducer(next: AnyReducer): void {
    const { app, reduce } = this.reducers;
    const old = app?.replace(next);
    try {
      this.enhanced.replaceReducer(reduce);
    } catch (error) {
      if (old) app?.replace(old);
      throw error;
    }
  }

  /** Tells the observers of what enhancers dispatched while they were being set up. */
  publishEarlyActions(): void {
    for (const action of this.#earlyActions.splice(0)) this.#publishUnreduced(action);
  }

  /** The end of the middleware. What isn't an action may still mean something to an enhancer. */
  readonly #receive = (action: unknown, ...rest: unknown[]): unknown => {
    this.reducers.expectIdle();
    if (action && isEffect(action as Action)) return this.#publishUnreduced(action as Action);
    const store = this.enhanced;
    return rest.length
      ? store.dispatch(action as Action, ...(rest as []))
      : store.dispatch(action as Action);
  };

  #tap(base: BaseStore): BaseStore {
    const { queue } = this.#kernel;
    const reduce = (raw: Action): void => this.#reduce(base, raw);
    return {
      ...base,
      subscribe: (listener) => this.#listeners.add(listener),
      dispatch: (raw) => {
        this.reducers.expectIdle();
        if (this.#early) this.#early.push(base.dispatch(raw));
        else queue.atomically(reduce, undefined, raw);
        return raw;
      },
      replaceReducer: (reducer) => {
        base.replaceReducer(reducer);
        if (!this.#early) queue.atomically(() => this.#publish(undefined, queue.current));
      },
    };
  }

  #reduce(base: BaseStore, raw: Action): void {
    const kernel = this.#kernel;
    const action = this.#adapter.actionOf(raw);
    const claimed = action !== undefined && action.type !== LOAD;
    const hop = claimed ? kernel.claim(action) : undefined;
    if (claimed && (!hop || isEffect(action))) {
      if (hop) this.#publish(action, hop);
      // Enhancers that batch notifications count on one for each dispatch.
      this.#publish(undefined, hop ?? kernel.queue.current);
      return;
    }

    let reduced: boolean;
    try {
      reduced = this.#adapter.reduce(base, raw, action);
    } catch (error) {
      // Checked only now, because Redux has just checked it. Our message has the likely mend.
      expectAction(raw);
      kernel.reports.blameReducer(error, this.reducers.root.running);
      throw error;
    }
    this.#publish(reduced ? action : undefined, hop ?? kernel.queue.current, !action);
  }

  #publishUnreduced(action: Action): Action {
    this.#kernel.queue.atomically(() => {
      const hop = this.#kernel.claim(action);
      if (hop) this.#publish(action, hop);
    });
    return action;
  }

  #publish(action: Action | undefined, hop: Hop | undefined, timeTravel = false): void {
    const kernel = this.#kernel;
    const shown = this.#shown;
    const state = this.#adapter.getState();
    const listeners = this.#listeners.all;
    const due = listeners.length && !(action && isEffect(action)) ? [] : undefined;
    const previous = this.#step ? this.#step.state : shown;
    this.#step = this.steps.all.length ? { previous, state, action, timeTravel } : undefined;
    if (state !== shown && !this.#hiding) this.#shown = state;
    kernel.publish({
      state: this.#shown,
      action: action?.type === LOAD ? undefined : action,
      hop,
      changed: this.reducers.root.changedBetween(shown, state),
      replayed: timeTravel,
      listeners: due,
    });
    if (!due) return;
    const outer = this.#due;
    this.#due = due;
    for (const listener of listeners) kernel.observers.call(listener);
    this.#due = outer;
  }
}
