import { NODE, type StoreNode } from '../../src/runtime/store-node';

/** The size of every table that a store keeps, to show that nothing is left behind in one. */
export function tableSizes(store: object) {
  const node = (store as { [NODE]: StoreNode })[NODE];
  const routers = [node.states, node.actions, node.listeners, node.traces, node.errors];
  return {
    observers: routers.map(({ unrouted, routes }) => [
      unrouted.size,
      routes.size,
      [...routes.values()].reduce((sum, { size }) => sum + size, 0),
    ]),
    conditions: node.conditions.size,
    work: node.work.size,
    idleWaiters: node.idleWaiters.size,
    composites: node.composites.size,
    waiting: node.queue.outputs.size + node.queue.deliveries.size + node.queue.holds,
  };
}
