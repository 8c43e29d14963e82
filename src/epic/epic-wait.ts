import { Subscription } from 'rxjs';
import { after } from '../base/delay.js';
import type { Emitter } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Update } from '../kernel/observers.js';
import { isFromOutside, type EpicRun } from './epic-run.js';

/** How often in a row a doubtful sign may end a wait. More, and a busy app would never wait. */
const MOST_EARLY_WAKES = 3;

/** Holds a failed epic back until its time has come, or something has come that it should handle. */
export class EpicWait {
  readonly #kernel: Kernel;
  readonly #epic: Emitter;
  #earlyWakes = 0;
  #waiting: Subscription | undefined;

  constructor(kernel: Kernel, epic: Emitter) {
    this.#kernel = kernel;
    this.#epic = epic;
  }

  /** Without a `delay` it waits for the next state. `fresh` says that a new streak of waits begins. */
  begin(failed: EpicRun, delay: number | undefined, fresh: boolean, restart: () => void): void {
    const { observers, queue, afterReduce } = this.#kernel;
    const waiting = (this.#waiting = new Subscription());
    if (fresh) this.#earlyWakes = 0;
    const wake = (sure: boolean): void => {
      if (waiting.closed || (!sure && this.#earlyWakes++ >= MOST_EARLY_WAKES)) return;
      waiting.unsubscribe();
      restart();
    };

    if (delay === undefined) {
      const next = (): void => {
        if (failed.isAhead() || observers.replayed) return;
        const outside = isFromOutside(queue.current, this.#epic);
        if (outside) this.#earlyWakes = 0;
        wake(outside);
      };
      waiting.add(observers.states.add({ next }));
      return;
    }

    const timer = after(delay, () => wake(true));
    waiting.add(timer);
    // RxJS has no option for this. `id` is what `setInterval` gave, which in Node has `unref`.
    (timer as { id?: { unref?(): void } }).id?.unref?.();
    // As the action is reduced, so that the new run is there for the delivery of it and its state.
    const onUpdate = ({ action, hop, state }: Update): void => {
      if (!action || !isFromOutside(hop, this.#epic)) return;
      if (failed.routedTypes.has(action.type)) wake(!failed.mayBeAnswer(hop));
      else if (failed.followedState && state !== observers.state) wake(false);
    };
    waiting.add(afterReduce.add(onUpdate));
  }

  end(): void {
    this.#waiting?.unsubscribe();
  }
}
