import type { Action } from 'redux';
import { Observable } from 'rxjs';
import { createAction } from 'typesafe-actions';
import { defineModule, type Module, type Runtime } from '../../index.js';
import {
  hostOf,
  HYDRATE,
  KERNEL,
  key,
  LOADER,
  valueAt,
  type EpicHost,
  type Kernel,
  type RequestAction,
} from '../../inner.js';
import { OUTBOX, outboxPlugin, type QueueListener, type QueueRecord } from '../outbox-seam.js';
import { within } from '../time-limit.js';
import { checkOutboxOptions } from './check-outbox-options.js';
import type { AnyRequest, DefinedOutbox, OutboxOptions } from './outbox-types.js';
import { RESUMED, RuntimeLink } from './runtime-link.js';
import { Sender, type Opening } from './sender.js';
import { changeQueue, parseQueue, QUEUE_FORMAT } from './stored-queue.js';

/** Where a runtime's persistence and the epic of its outbox find each other. Either may come first. */
interface Connection {
  record?: QueueRecord | undefined;
  sender?: Sender | undefined;
  /** The last save of a sender whose epic has stopped. */
  lastSave?: Promise<void>;
}

const DISCARD = 'outbox/discard';
const RETRY = 'outbox/retry';

/** How long a write waits for a persistence that has been opened. */
const ATTACH_MS = 30_000;

const CONNECTION = key<Connection>('outboxConnection');
const connectionOf = (kernel: Kernel): Connection => kernel.feature(CONNECTION, () => ({}));

/**
 * Describes a queue for these requests, in which each is tried until the server has answered. Given
 * to `openPersistence`, it survives a reload, and all tabs share it. It is a module.
 *
 * @example
 * const outbox = defineOutbox({ requests: [sendComment], version: 1 });
 * const saved = await openPersistence({ storage: () => localStorage, prefix: 'app', slices: {}, outbox });
 * const runtime = createRuntime({ modules: [outbox], preloadedState: saved.state });
 * saved.attach(runtime);
 * runtime.dispatch(sendComment.request(comment));
 */
export function defineOutbox<Request extends AnyRequest>(
  options: OutboxOptions<Request>,
): DefinedOutbox<Request>;

export function defineOutbox(given: OutboxOptions): object {
  checkOutboxOptions(given);
  const options = { ...given, requests: [...given.requests] };
  const actions = {
    resumed: createAction(RESUMED)<object>(),
    discard: createAction(DISCARD)<string>(),
    retry: createAction(RETRY)(),
  };
  let opening: Opening | undefined;

  const epic = (action$: Observable<Action>): Observable<Action> =>
    new Observable((output) => {
      const host = hostOf(action$) as EpicHost;
      const connection = connectionOf(host.kernel);
      const runtime = new RuntimeLink(host, output, options.requests);
      const sender = (connection.sender = new Sender(options, runtime, () => opening));
      output.add(
        host
          .route([RETRY, DISCARD])
          .subscribe(({ type, payload }: RequestAction) =>
            type === RETRY ? sender.retry() : sender.discard(payload as string),
          ),
      );
      for (const [type, listener] of [
        ['online', () => sender.retry()],
        ['pagehide', () => sender.leave()],
      ] as const) {
        // Node and React Native have no such events.
        const page = ((globalThis as { window?: object }).window ??
          globalThis) as Partial<EventTarget>;
        page.addEventListener?.(type, listener);
        output.add(() => page.removeEventListener?.(type, listener));
      }
      output.add(() => {
        connection.sender = undefined;
        connection.lastSave = sender.disconnect(host.ended === 'reset');
      });
      sender.connect(connection.record);
    });

  function open(record: QueueRecord): QueueListener {
    let connection: Connection = {};
    let endOpening: () => void;
    const ended = new Promise<void>((resolve) => {
      endOpening = () => {
        if (opening?.record === record) opening = undefined;
        resolve();
      };
    });
    let waiting: Promise<void> | undefined;
    const giveUp = (): void => {
      endOpening();
      record.report(new Error('It has not been attached.'), 'Writes are sent from memory.');
    };
    opening = { record, wait: () => (waiting ??= within(ATTACH_MS, ended, giveUp)) };
    let stopLoading: (() => void) | undefined;
    return {
      check(runtime) {
        // The entries of one user's prefix would move to the next one's.
        if (connectionOf(valueAt(runtime, KERNEL) as Kernel).record) {
          throw new Error("Close the outbox's last persistence first.");
        }
      },
      attach(runtime) {
        endOpening();
        const kernel = valueAt(runtime, KERNEL) as Kernel;
        connection = connectionOf(kernel);
        connection.record = record;
        if (connection.sender) return connection.sender.connect(record);
        // A listed request mustn't get by the queue because the app has loaded only that.
        const loader = kernel.feature(LOADER);
        const load = (loaded: Module): void => {
          if (!options.requests.some(({ name }) => name === loaded.name)) return;
          kernel.queue.atomically(() =>
            kernel.queue.deliver(() => connection.sender ?? (runtime as Runtime).add(outbox)),
          );
        };
        stopLoading = loader?.onLoad.add(load);
        loader?.modules.forEach(load);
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

  const module = defineModule({
    name: 'outbox',
    requires: options.requests,
    // The sender puts the slice in, and a server's slice mustn't take its place.
    reducer: Object.assign((entries: unknown = []) => entries, { [HYDRATE]: () => [] }),
    handles: [],
    epic,
    actions,
    // Stopping would abort its requests, and reducers would take back writes that are still to be sent.
    onRelease: 'stay',
  });
  const queue = {
    options: { version: QUEUE_FORMAT, parse: parseQueue },
    reducer: changeQueue as never,
    open,
  };
  const outbox: Module = Object.freeze({ ...module, ...actions, [OUTBOX]: outboxPlugin(queue) });
  return outbox;
}
