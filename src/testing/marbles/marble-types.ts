import type { Action } from 'redux';
import type { Observable } from 'rxjs';
import type { RunHelpers } from 'rxjs/testing';
import type { UnknownAction } from '../../inner.js';

/**
 * A marble diagram, alone or with the values of its letters and the error for `#`. Several lines
 * are laid over each other, for events that come too soon after a group to be written on one.
 */
export type Marble<Value> =
  | string
  | readonly [
      diagram: string | readonly string[],
      values?: Readonly<Record<string, Value>>,
      error?: unknown,
    ];

type SubscriptionLogs = Parameters<RunHelpers['expectSubscriptions']>[0];

type CreateStream = <Value = never>(
  diagram: string,
  values?: Readonly<Record<string, Value>>,
  error?: unknown,
) => Observable<Value> & { readonly subscriptions: SubscriptionLogs };

/** What a `dependencies` function gets. A letter with no value is refused. */
export interface MarbleHelpers {
  readonly cold: CreateStream;
  readonly hot: CreateStream;
  /**
   * A Promise that starts now, for the async tests. It resolves at its letter, or with `undefined`
   * at a lone `|`, and rejects at `#`. With none of them it never settles.
   */
  readonly promise: <Value = never>(
    diagram: string,
    values?: Readonly<Record<string, Value>>,
    error?: unknown,
  ) => Promise<Value>;
  /** Expects when a `cold` or `hot` stream is subscribed and unsubscribed. */
  readonly expectSubscriptions: (subscriptions: SubscriptionLogs) => {
    toBe(diagrams: string | string[]): void;
  };
}

/** As much of the dependencies as a test uses. */
export type SomeOf<Dependencies> = Dependencies extends (...parameters: never[]) => unknown
  ? Dependencies
  : Dependencies extends object
    ? { readonly [Key in keyof Dependencies]?: SomeOf<Dependencies[Key]> }
    : Dependencies;

/** The dependencies that a test uses, or a function that makes them with its helpers. */
export type GivenDependencies<Dependencies, Helpers> =
  | (unknown extends Dependencies ? Readonly<Record<string, unknown>> : SomeOf<Dependencies>)
  | ((helpers: Helpers) => SomeOf<Dependencies>);

/** What `expectEpic` and `expectRuntime` both take. */
export interface MarbleTest<Dependencies> {
  /** The dependencies that the test uses, or a function that makes them from marbles. */
  readonly dependencies?: GivenDependencies<Dependencies, MarbleHelpers>;
  /** When the epics start and are stopped, such as `'^ 5s !'`. Epics that never end need one. */
  readonly subscription?: string;
}

/** An action that may be written in place, with any fields. */
export type AnyAction = Action | UnknownAction;
