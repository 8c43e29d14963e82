import { addTo, removeFrom } from './set-table.js';

/** The receiving end of a route. An RxJS `Subscriber` is one. */
export interface Sink<Value> {
  next(value: Value): void;
  complete?(): void;
}

interface Entry<Value> {
  readonly order: number;
  readonly sink: Sink<Value>;
}

/**
 * A table of observers, each for some keys or for all: action types for `action$`, slice names for
 * `state$`. Observers are called in the order in which they subscribed, keyed or not.
 */
export class Router<Value> {
  /** How many have ever subscribed. A delivery notes it first, to leave out those who come later. */
  count = 0;
  closed = false;
  readonly unrouted = new Set<Entry<Value>>();
  readonly routes = new Map<string, Set<Entry<Value>>>();

  constructor(readonly onThrow: (error: unknown) => void) {}

  /** Adds an observer, and returns the function that removes it. */
  add(sink: Sink<Value>, keys?: readonly string[]): () => void {
    const entry = { order: this.count++, sink };
    if (this.closed) sink.complete?.();
    else if (keys) for (const key of keys) addTo(this.routes, key, entry);
    else this.unrouted.add(entry);

    return () => {
      this.unrouted.delete(entry);
      for (const key of keys ?? []) removeFrom(this.routes, key, entry);
    };
  }

  /** The observers of any of these keys, in order. */
  routedTo(keys: readonly string[]): Iterable<Entry<Value>> | undefined {
    if (keys.length === 1) return this.routes.get(keys[0] as string);
    return keys
      .flatMap((key) => [...(this.routes.get(key) ?? [])])
      .sort((a, b) => a.order - b.order);
  }

  /** Calls the unrouted observers and the `routed` ones, of those who came before `limit`. */
  emit(value: Value, routed?: Iterable<Entry<Value>>, limit = this.count): void {
    if (!routed) {
      if (this.unrouted.size) for (const entry of this.unrouted) this.#call(entry, value, limit);
    } else if (!this.unrouted.size) {
      for (const entry of routed) this.#call(entry, value, limit);
    } else {
      const others = this.unrouted.values();
      let other = others.next().value;
      for (const entry of routed) {
        for (; other && other.order < entry.order; other = others.next().value) {
          this.#call(other, value, limit);
        }
        this.#call(entry, value, limit);
      }
      for (; other; other = others.next().value) this.#call(other, value, limit);
    }
  }

  close(): void {
    this.closed = true;
    for (const { sink } of [...this.unrouted, ...(this.routedTo([...this.routes.keys()]) ?? [])]) {
      try {
        sink.complete?.();
      } catch (error) {
        this.onThrow(error);
      }
    }
    this.unrouted.clear();
  }

  #call(entry: Entry<Value>, value: Value, limit: number): void {
    try {
      if (entry.order < limit) entry.sink.next(value);
    } catch (error) {
      this.onThrow(error);
    }
  }
}

/**
 * Returns a function that emits a value only to the observers that subscribe from now on, in the
 * order in which they subscribed. It isn't a method, so that bundlers can leave it out.
 */
export function emitterToNewObservers<Value>(
  router: Router<Value>,
): (value: Value, key: string) => void {
  const firstNew = router.count;
  return (value, key) => {
    const entries = [...router.unrouted, ...(router.routes.get(key) ?? [])];
    for (const { order, sink } of entries.sort((a, b) => a.order - b.order)) {
      try {
        if (order >= firstNew) sink.next(value);
      } catch (error) {
        router.onThrow(error);
      }
    }
  };
}
