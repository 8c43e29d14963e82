// How a persistence and the epic of its outbox find each other. Either may come first.
import type { Module, Runtime } from '../../index.js';
import { KERNEL, key, LOADER, valueAt, type Kernel } from '../../inner.js';
import type { QueueListener, QueueRecord } from '../outbox-seam.js';
import { within } from '../time-limit.js';
import type { Opening, Sender } from './sender.js';

/** How long a write waits for a persistence that has been opened. */
const ATTACH_MS = 30_000;

/** What one runtime has of the two. */
interface Connection {
  record?: QueueRecord | undefined;
  sender?: Sender | undefined;
  /** The last save of a sender whose epic has stopped. */
  lastSave?: Promise<void>;
}

const CONNECTION = key<Connection>('outboxConnection');

export function connectionOf(kernel: Kernel): Connection {
  return kernel.feature(CONNECTION, () => ({}));
}

/** The persistences' side, for one outbox. */
export class Connector {
  /** The persistence that was opened last, until it is attached or closed. */
  opening: Opening | undefined;

  open(record: QueueRecord, outbox: Module): QueueListener {
    let connection: Connection = {};
    let stopLoading: (() => void) | undefined;
    const endOpening = this.#beginOpening(record);
    return {
      check(runtime) {
        // The entries of one user's prefix would move to the next one's.
        if (connectionOf(kernelOf(runtime)).record) {
          throw new Error("Close the outbox's last persistence first.");
        }
      },
      attach(runtime) {
        endOpening();
        connection = connectionOf(kernelOf(runtime));
        connection.record = record;
        if (connection.sender) connection.sender.connect(record);
        else stopLoading = loadWithRequests(runtime as Runtime, outbox);
      },
      // Not at once, since this may be called in the middle of a reduction.
      changed: () => void Promise.resolve().then(() => connection.sender?.follow()),
      async stop() {
        const stopping = connection;
        connection = {};
        endOpening();
        stopLoading?.();
        stopping.record = undefined;
        await Promise.all([stopping.sender?.disconnect(), stopping.lastSave]);
      },
    };
  }

  /** Returns what ends it. */
  #beginOpening(record: QueueRecord): () => void {
    let waiting: Promise<void> | undefined;
    let resolve: () => void;
    const ended = new Promise<void>((then) => (resolve = then));
    const end = (): void => {
      if (this.opening?.record === record) this.opening = undefined;
      resolve();
    };
    const giveUp = (): void => {
      end();
      record.report(new Error('It has not been attached.'), 'Writes are sent from memory.');
    };
    this.opening = { record, wait: () => (waiting ??= within(ATTACH_MS, ended, giveUp)) };
    return end;
  }
}

/** A listed request mustn't get by the queue because the app has loaded only that. Returns the undo. */
function loadWithRequests(runtime: Runtime, outbox: Module): (() => void) | undefined {
  const kernel = kernelOf(runtime);
  const { queue } = kernel;
  const loader = kernel.feature(LOADER);
  const add = (): unknown => connectionOf(kernel).sender ?? runtime.add(outbox);
  const onLoad = (loaded: Module): void => {
    if (!outbox.requires?.some(({ name }) => name === loaded.name)) return;
    queue.atomically(() => queue.deliver(() => kernel.observers.call(add)));
  };
  loader?.modules.forEach(onLoad);
  return loader?.onLoad.add(onLoad);
}

function kernelOf(runtime: object): Kernel {
  return valueAt(runtime, KERNEL) as Kernel;
}
