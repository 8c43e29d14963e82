import { asyncScheduler, Subscription } from 'rxjs';
import type { Work } from '../epic/epic-host.js';
import type { EpicName } from '../epic/epic-types.js';
import { describeEpic } from '../epic/named-epics.js';
import { expectPositive, namedError } from '../mistake.js';
import { standIn } from './hop.js';
import { onAbort } from './on-abort.js';
import { actionField } from './report-failure.js';
import type { StoreNode } from './store-node.js';

/** The options of `whenIdle`. */
export interface IdleOptions {
  /** Milliseconds, after which it rejects with a `TimeoutError` that names the running work. */
  readonly timeout?: number;
  /** Ends the wait, not the work, with an `AbortError`. */
  readonly signal?: AbortSignal;
}

/** Counts work from now until its `end`, as caused by the action that is being delivered. */
export function beginWork(node: StoreNode, epic: EpicName | undefined): Work {
  const id = node.queue.current?.id;
  const { action } = actionField(node.queue.current);
  const describe = (): string =>
    `${action ? `"${action.type}"` : 'work'}${epic ? ` in ${describeEpic(epic)}` : ''}`;
  node.work.add(describe);

  return {
    resume(emit) {
      // A stand-in, and not the first hop itself: work that begets work would keep them all alive.
      node.queue.atomically(emit, standIn(action, id, node.queue.current));
    },
    end() {
      node.work.delete(describe);
      if (!node.work.size && node.idleWaiters.size + node.composites.size) wakeIdleWaiters(node);
    },
  };
}

/** Has everyone who waits on this node, or on a composite above it, look again. */
export function wakeIdleWaiters(node: StoreNode): void {
  for (const { idleWaiters } of node.reach('composites')) {
    // In a microtask the queue is empty, so whatever follows from this work has begun.
    for (const check of idleWaiters) void Promise.resolve().then(check);
  }
}

export function whenIdle(
  node: StoreNode,
  { timeout = Infinity, signal }: IdleOptions = {},
): Promise<void> {
  const waiting = new Subscription();
  const running = (): (() => string)[] =>
    [...node.reach('members')].flatMap(({ work }) => [...work]);

  return new Promise<void>((resolve, reject) => {
    if (process.env.NODE_ENV !== 'production') expectPositive(timeout, 'timeout');
    const check = (): void => {
      if (!running().length) resolve();
    };
    const expire = (): void => {
      const names = [...new Set(running().map((describe) => describe()))].join(', ');
      reject(namedError('TimeoutError', `Still running after ${timeout} ms: ${names}.`));
    };
    node.idleWaiters.add(check);
    waiting.add(() => node.idleWaiters.delete(check));
    waiting.add(onAbort(signal, 'whenIdle', reject));
    if (timeout < Infinity) waiting.add(asyncScheduler.schedule(expire, timeout));
    void Promise.resolve().then(check);
  }).finally(() => waiting.unsubscribe());
}
