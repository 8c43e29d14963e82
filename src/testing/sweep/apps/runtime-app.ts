import type { Action, Reducer } from 'redux';
import { isPlain } from '../../../base/value-kind.js';
import type { ErrorReport, Runtime } from '../../../index.js';
import { KERNEL, loadOrder, PAGE_WRAPPER, sliceAccess, valueAt } from '../../../inner.js';
import { startRuntime } from '../../start-runtime.js';
import type { Thrown } from '../episode.js';
import { FakePages } from '../fakes/fake-pages.js';
import { errorText, labelOf } from '../fakes/labels.js';
import type { SweepOptions } from '../sweep-types.js';
import { OutputCheck } from './output-check.js';
import { NEUTRAL, type AppHost, type SweptApp } from './swept-app.js';

/** An outbox reports this of a call that keeps failing. Nothing has thrown, and it tries again. */
const STILL_TRYING = /^Error: The queued ".*" holds the outbox up/;

/** The app's reducers and epics, in a runtime of their own. */
export class RuntimeApp implements SweptApp {
  readonly restartsEpics = true;
  readonly #runtime: Runtime;
  readonly #outputs: OutputCheck;
  /** What the root reducer is to give next, whatever the action. */
  #nextRootState: { readonly state: unknown } | undefined;

  /** Each action of the type `filledType` is given every field. */
  constructor(
    private readonly options: SweepOptions,
    filledType: string | undefined,
    private readonly host: AppHost,
  ) {
    const { time, placeholders, replies } = host;
    this.#outputs = new OutputCheck(placeholders, filledType);
    const { reducer, middleware = [] } = options;
    const app = {
      ...options,
      ...(typeof reducer === 'function' && { reducer: this.#settable(reducer as Reducer) }),
      middleware: [...middleware, this.#outputs.middleware],
    };
    const given = {
      dependencies: dependenciesOf(options),
      checks: false,
      limits: { queued: 50_000 },
    };
    const pages = new FakePages(placeholders, () => replies.hasMadeUpAnswer);
    this.#runtime = startRuntime(app, given, time, {
      onCreated: (runtime) =>
        valueAt(runtime, KERNEL)?.feature(PAGE_WRAPPER, () => pages.wrap.bind(pages)),
      onEntry: ({ action: { type }, epic, module, cause }) =>
        host.onAction({
          type,
          epic,
          isEmitted: (epic ?? module) !== undefined,
          isGuarded: cause !== undefined,
        }),
      onState: (state) => host.onState(state),
      afterAction: () => placeholders.stopReducing(),
      onUnexpected: (report) => this.#noteReport(report),
    });
  }

  dispatch(action: Action): void {
    this.#runtime.dispatch(action);
  }

  getState(): unknown {
    return this.#runtime.getState();
  }

  put([state]: readonly unknown[]): void {
    const { reducer, modules = [] } = this.options;
    const names = new Set(
      loadOrder(modules, 'modules').flatMap((it) => (it.reducer ? it.name : [])),
    );
    const isSlice = ([name]: [string, unknown]): boolean =>
      typeof reducer !== 'function' || names.has(name);
    const entries = isPlain(state) ? Object.entries(state) : [];
    const slices = entries.filter(isSlice);
    sliceAccess(this.#runtime)?.put(Object.fromEntries(slices));
    if (typeof reducer !== 'function') return;

    // Putting slices would leave out a key that the root reducer's initial state lacks.
    const rest = Object.fromEntries(entries.filter((entry) => !isSlice(entry)));
    this.#nextRootState = { state: slices.length ? rest : state };
    this.dispatch({ type: NEUTRAL });
    this.#nextRootState = undefined;
  }

  explain(): Partial<Thrown> {
    return {};
  }

  #settable(reducer: Reducer): Reducer {
    return (state: unknown, action): unknown =>
      this.#nextRootState ? this.#nextRootState.state : reducer(state, action);
  }

  #noteReport({ error, phase, epic, action }: ErrorReport): void {
    if (!this.host.replies.errors.has(error) && STILL_TRYING.test(errorText(error))) return;
    const refused = this.#outputs.refusalIn(error);
    this.host.onThrown({
      error,
      kind: phase === 'loop' ? 'loop' : refused && 'no action',
      ...refused,
      epic,
      inEpic: phase === 'epic' && !refused,
      during: action?.type,
    });
  }
}

function dependenciesOf({ dependencies }: SweepOptions): unknown {
  const isFactory = typeof dependencies === 'function' && labelOf(dependencies) === undefined;
  return isFactory ? (dependencies as () => unknown)() : dependencies;
}
