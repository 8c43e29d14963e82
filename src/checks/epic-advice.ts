import { ADVISOR, type Advisor, type Probe } from '../epic/epic-host.js';
import { advise, enableAdvice } from '../kernel/advice.js';
import { describeEpic, type Emitter } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';

/** Turns a store's advice on, with that on its epics. */
export function enableEpicAdvice(kernel: Kernel): void {
  enableAdvice(kernel);
  kernel.feature(ADVISOR, () => (epic) => advisorFor(kernel, epic));
}

/**
 * Watches the pipes that an epic makes from `action$` as it starts, to tell why it completes. A pipe
 * that ends on one of its own values, as with `take`, is meant to. One that ends on an error or on
 * another action probably has a `catchError` or a `takeUntil` in the wrong place.
 */
function advisorFor(kernel: Kernel, epic: Emitter): Advisor {
  const { queue } = kernel;
  let starting = true;
  let interrupted = false;
  queue.deliver(() => (starting = false));

  function probeForPipe(): Probe {
    let ended = false;
    let lastActionId: number | undefined;
    // An ending passes every later operator too. Only its first sighting tells of its cause.
    const end = (suspect: boolean): void => {
      interrupted ||= suspect && !ended;
      ended = true;
    };
    const probe: Probe = {
      next: () => (lastActionId = queue.current?.id),
      error: () => end(true),
      complete: () => end(queue.current !== undefined && queue.current.id !== lastActionId),
      below: () => probe,
    };
    return probe;
  }

  return {
    below: () => (starting ? probeForPipe() : undefined),
    onComplete() {
      if (!interrupted) return;
      advise(
        kernel,
        `The ${describeEpic(epic)} listened for actions and has completed, so it hears no more. If it should go on, move \`catchError\` or \`takeUntil\` into the inner stream.`,
      );
    },
    onPart(subscriber) {
      if (!waitsForErrors(subscriber)) return;
      advise(
        kernel,
        `The ${describeEpic(epic)} has a \`catchError\` or \`retry\` around combineEpics, which gets none of the parts' errors: each part is reported and restarted alone. Handle them in the \`onError\` option.`,
      );
    },
  };
}

/** What RxJS 7 keeps in a subscriber. It has no public way to ask who would handle an error. */
interface SubscriberFields {
  readonly destination?: SubscriberFields;
  readonly _error?: unknown;
  readonly _complete?: unknown;
}

/** `catchError` and `retry` handle errors and leave completion alone, while `tap` handles both. */
function waitsForErrors(subscriber: object): boolean {
  const { destination, _error, _complete } = subscriber as SubscriberFields;
  const plain = Object.getPrototypeOf(subscriber) as SubscriberFields | null;
  if (_error !== plain?._error && _complete === plain?._complete) return true;
  return !!destination && waitsForErrors(destination);
}
