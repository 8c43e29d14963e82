import type { Action } from 'redux';
import type { Observable, Subscription } from 'rxjs';
import type { Runtime } from '../index.js';
import { createRecorder, type Recorder } from './recorder.js';

const recorders = new WeakMap<Observable<Action>, Recorder<Action>>();

function effectRecorder(effect$: Observable<Action>): Recorder<Action> {
  const recorder =
    recorders.get(effect$) ??
    createRecorder<Action>((record) => {
      const subscription = effect$.subscribe(record);
      return () => subscription.unsubscribe();
    });
  recorders.set(effect$, recorder);
  return recorder;
}

/**
 * One component's subscription to effects. The subscription starts in a layout effect, which a
 * hidden `<Activity>` doesn't run, and first catches up on the effects that came earlier in the
 * same commit.
 */
export class EffectListener {
  readonly #store: Pick<Runtime, 'effect$' | 'select'>;
  readonly #recorder: Recorder<Action>;
  #handler: (effect: Action) => void = () => undefined;
  #subscription: Subscription | undefined;
  #holds = 0;
  /**
   * The start of the record that isn't replayed: effects that were heard, or are older than the
   * commit.
   */
  #skipped: { items: readonly Action[]; length: number } | undefined;

  constructor(store: Pick<Runtime, 'effect$' | 'select'>) {
    this.#store = store;
    this.#recorder = effectRecorder(store.effect$);
  }

  /** The insertion effect of each render, which comes before all layout effects. */
  prepare(handler: (effect: Action) => void): () => void {
    this.#handler = handler;
    this.#recorder.countWaiting(1);
    if (!this.#holds) this.#skipRecord();
    return () => this.#recorder.countWaiting(-1);
  }

  /** The layout effect. */
  show(): () => void {
    const release = this.hold();
    this.#recorder.countWaiting(-1);
    return () => {
      this.#recorder.countWaiting(1);
      release();
    };
  }

  /** Listens for as long as one of the component's effects lasts, and returns its clean-up. */
  hold(): () => void {
    if (!this.#holds++) this.#start();
    return () => {
      if (--this.#holds) return;
      this.#subscription?.unsubscribe();
      this.#skipRecord();
    };
  }

  #start(): void {
    const { effect$, select } = this.#store;
    const { items } = this.#recorder;
    // The record grows if the handler causes more effects, so its length is read on each round.
    let index = this.#skipped?.items === items ? this.#skipped.length : 0;
    for (; index < items.length; index++) {
      const effect = items[index] as Action;
      // The handler is called through one of the store's streams, so that a throw is reported as
      // usual.
      select(() => effect)
        .subscribe(this.#handler)
        .unsubscribe();
    }
    this.#subscription = effect$.subscribe((effect) => this.#handler(effect));
  }

  #skipRecord(): void {
    const { items } = this.#recorder;
    this.#skipped = { items, length: items.length };
  }
}
