import type { Condition, Ticket, Verdict } from '../epic/epic-host.js';
import type { EpicName } from '../epic/epic-types.js';
import type { StoreNode } from './store-node.js';

/**
 * One action's journey from dispatch to delivery, and all that is known about it. Keeping this
 * beside the action leaves actions plain, and survives middleware that copies them.
 */
export interface Hop {
  /** As it was dispatched, and from the reducers on, as they saw it. */
  action: unknown;
  /** Where it was dispatched. A stand-in has no node. */
  readonly node: StoreNode | undefined;
  readonly emitter: EpicName | undefined;
  /** The hop that was under way when this one began, and how many came before that. */
  readonly parent: Hop | undefined;
  readonly depth: number;
  /** The epic whose failure report this descends from. */
  reportOn: EpicName | undefined;
  /** Its number in `trace$`; 0 until it is reduced. */
  id: number;
  /** The store whose middleware it is passing, until that store has taken it. */
  passing: StoreNode | undefined;
  ticket: Ticket | undefined;
  verdicts: Map<Condition, Verdict> | undefined;
  /** What a reducer threw on it. */
  failure: { readonly error: unknown; readonly module: string } | undefined;
  /** The stores that a composite has handed it to. */
  reached: Set<StoreNode> | undefined;
  /** The composites that have been told of it. */
  heard: Set<StoreNode> | undefined;
}

/** Every field is set here, so that all hops have one shape for the JavaScript engine. */
export function createHop(
  action: unknown,
  node: StoreNode | undefined,
  parent: Hop | undefined,
  emitter?: EpicName,
): Hop {
  return {
    action,
    node,
    emitter,
    parent,
    depth: (parent?.depth ?? 0) + (node ? 1 : 0),
    reportOn: parent?.reportOn,
    id: 0,
    passing: undefined,
    ticket: undefined,
    verdicts: undefined,
    failure: undefined,
    reached: undefined,
    heard: undefined,
  };
}

/** Stands in for an action, as the cause of what is done on its behalf. */
export function standIn(action: unknown, id: number | undefined, parent: Hop | undefined): Hop {
  const hop = createHop(action, undefined, parent);
  hop.id = id ?? 0;
  return hop;
}
