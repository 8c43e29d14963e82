import type { Subscription } from 'rxjs';
import type { AnyEpic, EpicName } from '../epic/epic-types.js';
import { describeEpic } from '../epic/named-epics.js';
import { superviseEpic, type Supervision } from '../epic/supervise-epic.js';
import { createHop, standIn } from './hop.js';
import { admit } from './loop-guard.js';
import { actionStream, stateStream } from './node-streams.js';
import { actionField, reportFailure } from './report-failure.js';
import type { State } from './state.js';
import type { StoreNode } from './store-node.js';

/** An epic to run until `lifetime` is unsubscribed. */
export interface EpicToStart {
  readonly name: EpicName;
  readonly epic: AnyEpic;
  readonly lifetime: Subscription;
}

/** Subscribes all the epics before anything that they emit is dispatched. */
export function startEpics(
  node: StoreNode,
  epics: readonly EpicToStart[],
  dependencies: unknown,
  state: State,
): void {
  // Started in the middle of a delivery, the epics are ahead of the other observers: their slices
  // are in no state that is still to be delivered. So they sit out until the queue has caught up.
  let ahead: State | undefined = state;

  function start({ name, epic, lifetime }: EpicToStart): void {
    let refused = 0;
    const receives = (): boolean => {
      if (ahead) return false;
      const { current } = node.queue;
      // Neither its own output nor what `onError` made of its failure comes from outside.
      if (current && current.emitter !== name && current.reportOn !== name) supervision.fed = true;
      return true;
    };
    const action$ = actionStream(node, name, receives);
    const state$ = stateStream(
      node,
      () => ahead ?? node.state,
      () => !node.timeTravelling && receives(),
    );

    const supervision: Supervision = {
      name: name.epic,
      lifetime,
      fed: false,
      // An epic's own signature was checked against the runtime's state and dependencies.
      call: () => epic(action$ as never, state$ as never, dependencies as never),
      emit(output) {
        const { queue } = node;
        const hop = createHop(output, node, queue.current, name);
        queue.holds++;
        if (admit(node, hop)) {
          refused = 0;
          queue.outputs.push(hop);
        } else {
          refused++;
        }
        queue.release();
        if (refused <= node.limits.queued) return undefined;
        refused = 0;
        return new Error(`The ${describeEpic(name)} emits without end.`);
      },
      report(error, stopped) {
        const { current } = node.queue;
        const cause = standIn(current?.action, current?.id, current);
        cause.reportOn = name;
        const report = {
          error,
          phase: 'epic',
          ...name,
          ...actionField(current),
          ...(stopped && { stopped }),
        } as const;
        node.queue.atomically(() => reportFailure(node, report), cause);
      },
      atomically: (change) => node.queue.atomically(change),
    };
    superviseEpic(supervision);
  }

  node.queue.atomically(() => {
    node.queue.deliveries.push(() => (ahead = undefined));
    epics.forEach(start);
  });
}
