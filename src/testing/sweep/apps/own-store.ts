import type { Action } from 'redux';
import type { Thrown } from '../episode.js';
import type { SweptStore } from '../sweep-types.js';
import { refusalByRedux } from './redux-refusal.js';
import { NEUTRAL, type AppHost, type SweptApp } from './swept-app.js';

/** A Redux store that the app has made, with whatever middleware and RxJS it has. */
export class OwnStore implements SweptApp {
  readonly restartsEpics = false;
  #isSending = false;
  #type: string | undefined;

  /** `hasTextPayloads` says whether the placeholders of this run may be strings. */
  constructor(
    private readonly store: SweptStore,
    private readonly hasTextPayloads: boolean,
    private readonly host: AppHost,
  ) {
    store.subscribe(() => this.#onAction());
  }

  dispatch(action: Action): void {
    this.#isSending = true;
    try {
      this.host.placeholders.reducing(() => this.store.dispatch(action as never));
    } finally {
      this.#isSending = false;
    }
  }

  getState(): unknown {
    return this.store.getState();
  }

  /** A store doesn't hand its reducer out. So the app's reducer gives way to one that plays `states`. */
  put(states: readonly unknown[]): void {
    const coming = states.slice(0, 1);
    let state: unknown;
    const reducer = (_: unknown, { type }: { type: unknown }): unknown => {
      this.#type = String(type);
      if (coming.length) state = coming.pop();
      return state;
    };
    this.store.replaceReducer(reducer as never);
    // `replaceReducer` passes the middleware by, so `state$` still has the old state.
    this.dispatch({ type: NEUTRAL });
    coming.push(...states.slice(1).reverse());
  }

  /** Whether an epic has ended can't be seen from outside, so any throw may have ended one. */
  explain(error: unknown): Partial<Thrown> {
    const { placeholders, replies } = this.host;
    const refused = refusalByRedux(error, {
      hasText: this.hasTextPayloads,
      hasUnused: placeholders.hasUnused,
      hasAny: placeholders.wasRead || replies.hasMadeUpAnswer,
    });
    return { inEpic: true, ...(refused && { kind: 'no action', ...refused }) };
  }

  /** Redux calls its listeners after each action, though it doesn't say which one that was. */
  #onAction(): void {
    const { host } = this;
    // A store can't be disposed. Only a throw keeps its epics from answering, and so ends a loop.
    if (host.isLooping) throw new Error('The sweep has ended this loop.');
    const isEmitted = !this.#isSending;
    this.#isSending = false;
    host.placeholders.stopReducing();
    host.onState(this.store.getState());
    host.onAction({ type: this.#type, isEmitted, isGuarded: false });
  }
}
