import type { Subscription } from 'rxjs';
import { watchBodyReads } from './body-reads.js';
import { isNode, nodeModule } from './node-module.js';
import { afterRealTime } from './real-timers.js';

/** Gives a function that waits until every Promise that can settle has done so. */
export function openEventLoop(undo: Subscription): () => Promise<void> {
  const turn = openTurns(undo);
  // Node reads a body from memory within one turn.
  if (isNode()) return turn;
  const waitForReads = watchBodyReads(undo);
  return async () => {
    do await turn();
    while (await waitForReads());
  };
}

/** Takes turns by messages, which no runner fakes and which come much sooner than a timer. */
function openTurns(undo: Subscription): () => Promise<void> {
  const { MessageChannel: Channel } = (nodeModule('worker_threads') ?? globalThis) as {
    MessageChannel?: typeof MessageChannel;
  };
  if (!Channel) return () => new Promise((next) => afterRealTime(0, next));

  const { port1, port2 } = new Channel();
  undo.add(() => port1.close());
  let resume: (() => void) | undefined;
  port1.onmessage = () => resume?.();
  return () =>
    new Promise((next) => {
      resume = next;
      port2.postMessage(0);
    });
}
