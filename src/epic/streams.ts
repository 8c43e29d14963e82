import { StateObservable } from 'redux-observable';
import {
  Observable,
  type Observer,
  type OperatorFunction,
  type Subscriber,
  type Subscription,
  type TeardownLogic,
} from 'rxjs';
import { HOST, type EpicHost } from './epic-host.js';

type OnThrow = (error: unknown) => void;
type Subscribe<Value> = (subscriber: Subscriber<Value>) => TeardownLogic;
type Operator = OperatorFunction<never, unknown>;
type Handlers<Value> = [
  observerOrNext?: Partial<Observer<Value>> | ((value: Value) => void) | null,
  error?: ((error: unknown) => void) | null,
  complete?: (() => void) | null,
];

/**
 * An Observable that hands `onThrow` what its subscribers throw, and any error that they don't
 * handle. Left to RxJS, those would be thrown again from a timer, which ends a Node process. What
 * `pipe` makes of it does the same.
 */
export class Stream<Value> extends Observable<Value> {
  readonly #onThrow: OnThrow;

  constructor(onThrow: OnThrow, subscribe: Subscribe<Value>, host?: EpicHost) {
    super(subscribe);
    this.#onThrow = onThrow;
    if (host) (this as Record<symbol, unknown>)[HOST] = host;
  }

  override subscribe(...[first, error, complete]: Handlers<Value>): Subscription {
    const observer = first && typeof first === 'object' ? first : { next: first, error, complete };
    // An operator's subscriber catches for itself, and has to stay the subscription.
    if ('add' in observer) return super.subscribe(observer as Observer<Value>);
    const guard = (name: keyof Observer<Value>) => (value?: unknown) => {
      try {
        if (name === 'error' && !observer.error) throw value;
        observer[name]?.(value as Value);
      } catch (thrown) {
        this.#onThrow(thrown);
      }
    };
    const guarded = { next: guard('next'), error: guard('error'), complete: guard('complete') };
    return super.subscribe(guarded);
  }

  /** The `never` stands for each of `pipe`'s overloads. Users see only `Observable`'s. */
  override pipe(...operators: Operator[]): never {
    const piped = super.pipe(...(operators as [])) as Observable<unknown> | undefined;
    // An operator may return a Subject, a Promise or anything else, which has to stay what it is.
    if (piped?.constructor !== Observable) return piped as never;
    return new Stream(this.#onThrow, (subscriber) => piped.subscribe(subscriber)) as never;
  }
}

/**
 * `StateObservable` without its constructor, whose own `value` would have to be replaced with a
 * getter. Doing that for each epic more than doubles the time that a runtime takes to start.
 */
const BareStateObservable = /* @__PURE__ */ Object.assign(function () {}, {
  prototype: StateObservable.prototype,
}) as unknown as new <State>() => Observable<State>;

/** A `Stream` of states that is also redux-observable's `StateObservable`. */
export class StateStream<State> extends BareStateObservable<State> {
  readonly #stream: Stream<State>;
  readonly #read: () => State;

  constructor(onThrow: OnThrow, subscribe: Subscribe<State>, read: () => State, host: EpicHost) {
    super();
    this.#stream = new Stream(onThrow, subscribe);
    this.#read = read;
    (this as Record<symbol, unknown>)[HOST] = host;
  }

  get value(): State {
    return this.#read();
  }

  override subscribe(...handlers: Handlers<State>): Subscription {
    return this.#stream.subscribe(...handlers);
  }

  override pipe(...operators: Operator[]): never {
    // The first operator gets this object, so that it finds `value` on its source.
    return this.#stream.pipe(() => this, ...operators);
  }
}
