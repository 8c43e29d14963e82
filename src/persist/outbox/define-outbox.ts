import type { Action } from 'redux';
import { Observable } from 'rxjs';
import { createAction } from 'typesafe-actions';
import { defineModule, type Module } from '../../index.js';
import { hostOf, HYDRATE, type EpicHost } from '../../inner.js';
import { OUTBOX, outboxPlugin, type QueueRecord } from '../outbox-seam.js';
import { checkOutboxOptions } from './check-outbox-options.js';
import { connectionOf, Connector } from './connection.js';
import type { AnyRequest, DefinedOutbox, OutboxOptions } from './outbox-types.js';
import { DISCARD, RETRY, runOutbox } from './outbox-run.js';
import { changeQueue, parseQueue, QUEUE_FORMAT } from './stored-queue.js';
import { RESUMED } from './tab-queue.js';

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
  const connector = new Connector();

  const epic = (action$: Observable<Action>): Observable<Action> =>
    new Observable((output) => {
      const host = hostOf(action$) as EpicHost;
      const connection = connectionOf(host.kernel);
      const run = (connection.run = runOutbox(options, host, output, () => connector.opening));
      output.add(() => {
        connection.run = undefined;
        connection.lastSave = run.disconnect(host.ended === 'reset');
      });
      run.connect(connection.record);
    });

  const module = defineModule({
    name: 'outbox',
    requires: options.requests,
    // Only the epic sets this slice, so a slice that is hydrated from a server is ignored.
    reducer: Object.assign((entries: unknown = []) => entries, { [HYDRATE]: () => [] }),
    handles: [],
    epic,
    actions,
    // Unloading the outbox would abort its requests, and reducers would then take back writes that
    // are still to be sent.
    onRelease: 'stay',
  });
  const queue = {
    options: { version: QUEUE_FORMAT, parse: parseQueue },
    reducer: changeQueue as never,
    open: (record: QueueRecord) => connector.open(record, outbox),
  };
  const outbox: Module = Object.freeze({ ...module, ...actions, [OUTBOX]: outboxPlugin(queue) });
  return outbox;
}
