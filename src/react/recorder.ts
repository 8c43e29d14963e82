import { afterCommit } from './commit-timing.js';

/**
 * Records what happens while a component is in the tree but hasn't run its layout effect, because
 * the component is being mounted or is hidden. The record lasts until the next microtask. That is
 * long enough, because React runs all the layout effects of a commit in one go, however late it
 * starts them.
 */
export interface Recorder<Item> {
  /** The record. Clearing the record replaces this array. */
  items: Item[];
  /** Counts a component that starts to wait, or with -1, one that stops. */
  readonly countWaiting: (change: 1 | -1) => void;
}

/**
 * `listen` is called when the first component waits, and returns the function that stops listening.
 */
export function createRecorder<Item>(
  listen: (record: (item: Item) => void) => () => void,
): Recorder<Item> {
  let waiting = 0;
  let stop: (() => void) | undefined;

  const recorder: Recorder<Item> = {
    items: [],
    countWaiting(change) {
      waiting += change;
      if (waiting > 0) {
        stop ??= listen((item) => {
          if (recorder.items.push(item) === 1) afterCommit(() => (recorder.items = []));
        });
      } else {
        stop?.();
        stop = undefined;
      }
    },
  };
  return recorder;
}
