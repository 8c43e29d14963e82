/** Each module's slice counts the answers that it has had. */
export type State = Record<string, { answers: number }>;

/** The app that every contender builds: n modules, and one subscriber to the whole state. */
export interface App {
  /** Dispatches the `ask` of one module, whose epic or equivalent dispatches its `answer`. */
  ask(module: number): void;
  /** Dispatches an action that nothing handles. */
  ignore(): void;
  /** The last state that the subscriber got. */
  seen(): State;
  /** Adds a subscriber to one module's slice. */
  watch(module: number, listener: () => void): void;
  dispose(): void;
}

export interface AppOptions {
  readonly modules: number;
  /** Slices that no action changes, as released modules leave them. */
  readonly idleSlices?: number;
}

export type CreateApp = (options: AppOptions) => App;

export const upTo = (count: number): number[] => Array.from({ length: count }, (_, n) => n);

/** `{ m0: make(0), m1: make(1), … }` */
export function byModule<Value>(count: number, make: (n: number) => Value): Record<string, Value> {
  return Object.fromEntries(upTo(count).map((n) => [`m${n}`, make(n)]));
}

export function at<Item>(items: readonly Item[], index: number): Item {
  return items[index] as Item;
}
