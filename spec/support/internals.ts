import { StoreNode } from '../../src/composite/store-node';
import { EPICS } from '../../src/epic/start-epics';
import { KERNEL } from '../../src/kernel/kernel';
import { valueAt } from '../../src/kernel/key';
import { REGISTRY } from '../../src/request/request-registry';
import { workIn } from '../../src/request/callers/work-in-flight';
import { LOADER } from '../../src/loader/module-loader';

/** The size of every table that a store keeps, to show that nothing is left behind in one. */
export function tableSizes(store: object) {
  const kernel = valueAt(store, KERNEL)!;
  const { states, actions, traces } = kernel.observers;
  const table = kernel.feature(LOADER)?.store.reducers.table;
  return {
    observers: [states, actions, traces, kernel.reports.errors].map(({ unrouted, routes }) => [
      unrouted.size,
      routes.size,
      [...routes.values()].reduce((sum, { size }) => sum + size, 0),
    ]),
    reducers: [table?.byName.size, table?.routes.size, table?.unrouted.size],
    epics: kernel.feature(EPICS)?.size ?? 0,
    handlers: kernel.feature(REGISTRY)?.handlers.size ?? 0,
    work: workIn(kernel).all.size,
    idleWaiters: workIn(kernel).waiters.size,
    composites: StoreNode.find(kernel)?.above.size ?? 0,
    waiting: kernel.queue.size,
  };
}
