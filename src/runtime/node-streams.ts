import type { Action } from 'redux';
import { StateObservable } from 'redux-observable';
import { Observable, type Subscriber } from 'rxjs';
import { HOST, type EpicHost } from '../epic/epic-host.js';
import type { EpicName } from '../epic/epic-types.js';
import type { Router, Sink } from '../epic/router.js';
import { addTo, removeFrom } from '../epic/set-table.js';
import { guardSubscribers } from './guard-subscribers.js';
import { reportFailure } from './report-failure.js';
import type { State } from './state.js';
import type { StoreNode } from './store-node.js';
import { beginWork } from './work-in-flight.js';

/** Decides whether a value goes on to a subscriber. */
type Gate<Value> = (value: Value) => boolean;

/** A stream whose subscribers' failures are reported. */
export function guardedStream<Value>(
  onThrow: (error: unknown) => void,
  subscribe: (subscriber: Subscriber<Value>) => () => void,
): Observable<Value> {
  const stream = new Observable(subscribe);
  return guardSubscribers(stream, onThrow, stream);
}

/** The values of a router, for some keys or for all. */
export function routerStream<Value>(
  router: Router<Value>,
  passes?: Gate<Value>,
  keys?: readonly string[],
): Observable<Value> {
  return guardedStream(router.onThrow, (subscriber) =>
    router.add(passes ? gated(subscriber, passes) : subscriber, keys),
  );
}

/** The runtime's side of an `action$`: its own, or that of the epic `name`. */
export function createHost(node: StoreNode, name?: EpicName, passes?: Gate<Action>): EpicHost {
  return {
    route: (types) => routerStream(node.actions, passes, types),
    context: () => node.queue.current,
    begin: () => beginWork(node, name),
    screen(type, condition) {
      addTo(node.conditions, type, condition);
      return () => removeFrom(node.conditions, type, condition);
    },
    report: (error, action) => reportFailure(node, { error, phase: 'epic', ...name, action }),
    promised: (type) => node.onPromise?.(type),
  };
}

/** An `action$` that `ofType` can route and `asyncEpic` can work with. */
export function actionStream(
  node: StoreNode,
  name?: EpicName,
  passes?: Gate<Action>,
): Observable<Action> {
  return Object.assign(routerStream(node.actions, passes), {
    [HOST]: createHost(node, name, passes),
  });
}

/** Gives a sink the current state, then each one that changes any of `slices`, or each at all. */
export function followState(
  node: StoreNode,
  sink: Sink<State>,
  slices?: readonly string[],
  current = node.state,
): () => void {
  // Atomic, so that a dispatch from the first call is delivered after it, not inside it.
  return node.queue.atomically(() => {
    const { states } = node;
    const remove = states.closed ? undefined : states.add(sink, slices);
    try {
      sink.next(current);
    } catch (error) {
      node.onThrow(error);
    }
    return remove ?? states.add(sink);
  });
}

/** A real `StateObservable`, fed by the node's router so that all observers share one order. */
export function stateStream(
  node: StoreNode,
  read: () => State,
  passes?: Gate<State>,
): StateObservable<State> {
  const source = new Observable<State>((subscriber) => {
    let first = true;
    const sink = gated(subscriber, (state) => {
      const open = first || !passes || passes(state);
      first = false;
      return open;
    });
    return followState(node, sink, undefined, read());
  });
  const state$ = guardSubscribers(
    source,
    node.onThrow,
    new StateObservable(new Observable<State>(), {}),
  );
  return Object.defineProperties(state$, {
    value: { get: read },
    [HOST]: { value: createHost(node) },
  });
}

function gated<Value>(subscriber: Subscriber<Value>, passes: Gate<Value>): Sink<Value> {
  return {
    next(value) {
      if (passes(value)) subscriber.next(value);
    },
    complete: () => subscriber.complete(),
  };
}
