import type { Action } from 'redux';
import type { Subscriber } from 'rxjs';
import { LOADER, PUT_SLICES, sliceOf, type Hop, type Kernel, type State } from '../../inner.js';
import type { QueryAction, QuerySpec } from '../query-spec.js';
import { findItem } from '../slice/hash-tree.js';
import { EMPTY, openSlice, type Slice } from '../slice/query-slice.js';
import type { Patch, Row } from '../slice/row.js';
import type { Verdict } from '../slice/verdict.js';

/**
 * Called just before the reducers get an action. A reducer may still throw, so an interpreter
 * changes nothing but the verdict. The returned function is called just after the reducers, with
 * the slice from before the action.
 */
export type Interpreter = (
  action: QueryAction,
  verdict: Verdict,
  hop?: Hop,
) => (old: Slice) => void;

/** One run of a query's epic. The parts of the epic reach the runtime through this object. */
export class QueryRun {
  /** The query's latest slice, which observers may not have been told of yet. */
  slice = EMPTY;
  /** The interpreters by action type. Several parts of the epic may hear the same type. */
  readonly interpreters = new Map<string, Interpreter[]>();
  readonly #reported = new WeakSet<Patch>();

  constructor(
    readonly spec: QuerySpec,
    readonly kernel: Kernel,
    readonly output: Subscriber<Action>,
  ) {}

  readonly rowOf = (key: string): Row | undefined => findItem(this.slice.rows, key);

  /**
   * Calls `task` once observers have heard the present action, and before any epic's answer is
   * dispatched.
   */
  readonly defer = (task: () => void): void => {
    const { queue, observers } = this.kernel;
    queue.atomically(() => queue.deliver(() => this.output.closed || observers.call(task)));
  };

  /**
   * Reports an error. A patch may run again at each change of an outbox, so it is reported only
   * once.
   */
  readonly onThrow = (error: unknown, patch?: Patch, action?: QueryAction): void => {
    if (patch && this.#reported.has(patch)) return;
    if (patch) this.#reported.add(patch);
    const report = { error, phase: 'reducer', module: this.spec.name, action } as const;
    this.defer(() => this.kernel.reports.send(report));
  };

  on(type: string, interpret: Interpreter): void {
    this.interpreters.set(type, [...(this.interpreters.get(type) ?? []), interpret]);
  }

  stateOf(module: string): unknown {
    // A past state that DevTools shows never changes, so a list that was loading more in that state
    // would be read for ever. The newest state is used instead.
    const state = this.kernel.feature(LOADER)?.store.presentState() ?? this.kernel.state;
    return sliceOf(Object(state) as State, module);
  }

  /** Updates `slice` from the runtime's state, and returns the previous slice. */
  look(): Slice {
    const old = this.slice;
    this.slice = openSlice(this.stateOf(this.spec.name));
    return old;
  }

  /** Changes the slice with no action. */
  put(next: Slice): void {
    // `slice` is set first, so that the change isn't taken for one from outside.
    if (next !== this.slice)
      this.kernel.feature(PUT_SLICES)?.({ [this.spec.name]: (this.slice = next) });
  }
}
