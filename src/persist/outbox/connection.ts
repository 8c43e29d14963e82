// How a persistence and the epic of its outbox find each other. Either may start first.
import type { Module } from '../../index.js';
import { beforeEachStart, KERNEL, key, LOADER, valueAt, type Kernel } from '../../inner.js';
import type { QueueListener, QueueRecord } from '../outbox-seam.js';
import { within } from '../time-limit.js';
import type { OutboxRun } from './outbox-run.js';
import type { Opening } from './sender.js';

/**
 * How long a write waits for an opened persistence to be attached, before it is sent from memory.
 */
const ATTACH_MS = 30_000;

/** One runtime's stored queue and its run of the outbox's epic. Either may be missing. */
interface Connection {
  record?: QueueRecord | undefined;
  run?: OutboxRun | undefined;
  /** The last save of a run that has ended. */
  lastSave?: Promise<void>;
}

const CONNECTION = key<Connection>('outboxConnection');

export function connectionOf(kernel: Kernel): Connection {
  return kernel.feature(CONNECTION, () => ({}));
}

/**
 * Connects each persistence that is opened with one outbox to the runtime that it is attached to.
 */
export class Connector {
  /** The persistence that was opened last, until it is attached or closed. */
  opening: Opening | undefined;

  open(record: QueueRecord, outbox: Module): QueueListener {
    let connection: Connection = {};
    let stopLoading: (() => void) | undefined;
    const endOpening = this.#beginOpening(record, outbox);
    return {
      check(runtime) {
        // With two persistences at once, the entries of one user's prefix would move to the next
        // user's.
        if (connectionOf(kernelOf(runtime)).record) {
          throw new Error("Close the outbox's last persistence first.");
        }
      },
      attach(runtime) {
        endOpening();
        connection = connectionOf(kernelOf(runtime));
        connection.record = record;
        if (connection.run) connection.run.connect(record);
        else stopLoading = loadWithRequests(kernelOf(runtime), outbox);
      },
      // Not at once, since this may be called in the middle of a reduction.
      changed: () => void Promise.resolve().then(() => connection.run?.follow()),
      async stop() {
        const stopping = connection;
        connection = {};
        endOpening();
        stopLoading?.();
        stopping.record = undefined;
        await Promise.all([stopping.run?.disconnect(), stopping.lastSave]);
      },
    };
  }

  /**
   * Makes new writes wait for this persistence to be attached. Returns a function that ends the
   * wait.
   */
  #beginOpening(record: QueueRecord, outbox: Module): () => void {
    const { requires: requests = [] } = outbox;
    let waiting: Promise<void> | undefined;
    let resolve: () => void;
    const ended = new Promise<void>((then) => (resolve = then));
    const end = (): void => {
      if (this.opening?.record === record) {
        this.opening = undefined;
        for (const request of requests) beforeEachStart(request);
      }
      resolve();
    };
    const giveUp = (): void => {
      end();
      record.report(new Error('It has not been attached.'), 'Writes are sent from memory.');
    };
    this.opening = { record, wait: () => (waiting ??= within(ATTACH_MS, ended, giveUp)) };
    // The runtime isn't known before `attach`, so a write that comes sooner has to load the outbox.
    for (const request of requests) beforeEachStart(request, (kernel) => load(kernel, outbox));
    return end;
  }
}

/**
 * Loads the outbox as soon as any of its requests is loaded. Otherwise an app that loads only the
 * request would bypass the queue. Returns the undo.
 */
function loadWithRequests(kernel: Kernel, outbox: Module): (() => void) | undefined {
  const { queue } = kernel;
  const loader = kernel.feature(LOADER);
  const onLoad = (loaded: Module): void => {
    if (!outbox.requires?.some(({ name }) => name === loaded.name)) return;
    queue.atomically(() => queue.deliver(() => load(kernel, outbox)));
  };
  loader?.modules.forEach(onLoad);
  return loader?.onLoad.add(onLoad);
}

function load(kernel: Kernel, outbox: Module): void {
  kernel.observers.call(() => connectionOf(kernel).run ?? kernel.feature(LOADER)?.add(outbox));
}

function kernelOf(runtime: object): Kernel {
  return valueAt(runtime, KERNEL) as Kernel;
}
