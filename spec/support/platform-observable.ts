// The platform's `Observable` as an app would declare it, since TypeScript's DOM types lack it.

export interface Producer<Value> {
  readonly active: boolean;
  next(value: Value): void;
  error(error: unknown): void;
  complete(): void;
  addTeardown(teardown: () => void): void;
}

interface Consumer<Value> {
  next?: (value: Value) => void;
  error?: (error: unknown) => void;
  complete?: () => void;
}

interface Options {
  signal?: AbortSignal;
}

export interface Native<Value> {
  subscribe(observer?: Consumer<Value> | ((value: Value) => void), options?: Options): void;
  map<Mapped>(mapper: (value: Value, index: number) => Mapped): Native<Mapped>;
  toArray(options?: Options): Promise<Value[]>;
}

export interface NativeConstructor {
  new <Value>(produce: (producer: Producer<Value>) => void): Native<Value>;
  from<Value>(source: Iterable<Value> | Promise<Value>): Native<Value>;
}
