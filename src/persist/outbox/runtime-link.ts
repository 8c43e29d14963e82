import type { Action } from 'redux';
import type { Subscriber } from 'rxjs';
import { PUT_SLICES, workIn, type EpicHost } from '../../inner.js';
import type { OutboxEntry } from './outbox-types.js';

/** All that one run of the outbox's epic does with its runtime, requests aside. */
export interface RuntimeLink {
  readonly output: Subscriber<Action>;
  /** Puts the entries into the slice. `alongside` is done in the same change. */
  readonly show: (entries: readonly OutboxEntry[], alongside: () => void) => void;
  /** Makes `whenIdle` wait while the outbox is busy with the storage. */
  readonly setBusy: (isBusy: boolean) => void;
  readonly report: (error: unknown, action?: Action) => void;
}

export function linkTo({ kernel, emitter }: EpicHost, output: Subscriber<Action>): RuntimeLink {
  const work = { cause: {}, emitter };
  let shown: readonly OutboxEntry[] = [];

  const report: RuntimeLink['report'] = (error, action) =>
    kernel.reports.send({ error, phase: 'epic', ...emitter, ...(action && { action }) });

  function show(entries: readonly OutboxEntry[], alongside: () => void): void {
    const isSame = (other: readonly unknown[]): boolean =>
      other.length === entries.length && entries.every((each, at) => each === other[at]);
    kernel.queue.atomically(() => {
      try {
        // DevTools may be showing a past state, so the entries are compared both with the slice and
        // with what was last put in.
        if (!isSame(shown) || !isSame(Object(kernel.state.outbox) as []))
          kernel.feature(PUT_SLICES)?.({ outbox: (shown = entries) });
        alongside();
      } catch (error) {
        report(error);
      }
    });
  }

  const setBusy = (isBusy: boolean): void => workIn(kernel)[isBusy ? 'begin' : 'end'](work);
  return { output, show, setBusy, report };
}
