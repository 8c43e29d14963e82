import { StateObservable } from 'redux-observable';
import { Observable, tap } from 'rxjs';
import type { Observer, OperatorFunction, Subscriber, Subscription, TeardownLogic } from 'rxjs';
import { HOST, type EpicHost, type Probe } from './epic-host.js';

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
 * handle. RxJS would rethrow those errors from a timer, which ends a Node process. An Observable
 * that `pipe` makes from a `Stream` does the same.
 */
export class Stream<Value> extends Observable<Value> {
  readonly #onThrow: OnThrow;
  readonly #probe: Probe | undefined;

  constructor(onThrow: OnThrow, subscribe: Subscribe<Value>, host?: EpicHost, probe?: Probe) {
    super(subscribe);
    this.#onThrow = onThrow;
    this.#probe = probe;
    if (host) (this as Record<symbol, unknown>)[HOST] = host;
  }

  override subscribe(...[first, error, complete]: Handlers<Value>): Subscription {
    const observer = first && typeof first === 'object' ? first : { next: first, error, complete };
    // An operator's subscriber catches its own errors, and RxJS needs it unwrapped to unsubscribe.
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

  /**
   * Returns `never` so that one signature fits all of `pipe`'s overloads. Users see only
   * `Observable`'s.
   */
  override pipe(...operators: Operator[]): never {
    let probe = this.#probe;
    const piped = operators.reduce<Observable<unknown>>((source, operator) => {
      const result = operator(source as never);
      if (result instanceof Stream) probe = result.#probe;
      else if (isPlain(result) && (probe = probe?.below())) return tap(probe)(result);
      return result;
    }, this);
    if (!isPlain(piped)) return piped as never;
    return new Stream(this.#onThrow, (each) => piped.subscribe(each), undefined, probe) as never;
  }
}

/**
 * Whether an operator's result may be wrapped. A Subject, a Promise or a subclass has to stay as it
 * is.
 */
function isPlain(piped: object | undefined): boolean {
  return piped?.constructor === Observable;
}

/**
 * `StateObservable` without its constructor. The constructor's Subject and `value` field aren't
 * needed here, and making them adds a third to the time that a runtime takes to start.
 */
const BareStateObservable = /* @__PURE__ */ Object.assign(function () {}, {
  prototype: StateObservable.prototype,
}) as unknown as new <State>() => Observable<State>;

/** A `Stream` of states that is also redux-observable's `StateObservable`. */
export class StateStream<State> extends BareStateObservable<State> {
  readonly #stream: Stream<State>;
  readonly #read: () => State;

  constructor(
    onThrow: OnThrow,
    follow: Subscribe<State>,
    read: () => State,
    host: EpicHost,
    probe?: Probe,
  ) {
    super();
    this.#read = read;
    this.#stream = new Stream(onThrow, follow, undefined, probe);
    (this as Record<symbol, unknown>)[HOST] = host;
  }

  get value(): State {
    return this.#read();
  }

  override subscribe(...handlers: Handlers<State>): Subscription {
    return this.#stream.subscribe(...handlers);
  }

  override pipe(...operators: Operator[]): never {
    // The first operator gets this object and not `#stream`, so that the operator's source has
    // `value`.
    return this.#stream.pipe(() => this, ...operators);
  }
}
