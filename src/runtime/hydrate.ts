import type { Action } from 'redux';
import { mistake } from '../base/mistake.js';
import { isPlain } from '../base/value-kind.js';
import { KERNEL, type Kernel } from '../kernel/kernel.js';
import { key, valueAt } from '../kernel/key.js';
import { sliceOf, type State } from '../kernel/state.js';
import { LOADER, type ModuleLoader } from '../loader/module-loader.js';
import { arriving } from '../module/arriving-slice.js';
import { isRequest } from '../request/is-request.js';
import type { RequestStatus } from '../request/status/request-status.js';
import { RESET } from '../reset/reset.js';
import type { AnyReducer } from '../store/app-reducer.js';
import { HYDRATE } from './hydrate-key.js';
import type { Runtime } from './runtime-types.js';

/** Any slices, of which those that the state has must be of its types. */
type SlicesFor<RuntimeState, Slices> = Slices & {
  readonly [Name in keyof Slices & keyof RuntimeState]?: RuntimeState[Name] | undefined;
};

/** A query's slice that came before the query was loaded. */
interface EarlySlice {
  readonly slice: unknown;
  readonly time: number;
  /** The runtime's last reset before it. */
  readonly reset: number | undefined;
}

const EARLY_SLICES = key<Map<string, EarlySlice[]>>('earlySlices');

/**
 * Puts a server's slices into a running runtime, in one change. Each replaces the slice of its name,
 * or waits for its module to load. A query takes each entry as a `put`, and a request that is
 * pending keeps its status.
 *
 * @example
 * const slices = await (await fetch('/state/articles/1')).json();
 * hydrate(runtime, slices);
 */
export function hydrate<RuntimeState, Slices extends object>(
  runtime: Pick<Runtime<RuntimeState>, 'getState'> & { readonly add: unknown },
  slices: SlicesFor<RuntimeState, Slices>,
): void;

export function hydrate(runtime: object, slices: object): void {
  const kernel = valueAt(runtime, KERNEL);
  const loader = kernel?.feature(LOADER);
  if (!kernel || !loader) {
    throw new TypeError(
      'hydrate needs a runtime, and not a composite or a plain store. Of a composite, hydrate each member.',
    );
  }
  expectSlices(slices, 'hydrate');
  kernel.expectAlive();

  const { store } = loader;
  const { table, app } = store.reducers;
  const modules = new Map(loader.modules.map((module) => [module.name, module]));
  const put = new Map<string, unknown>();
  const added: string[] = [];
  const actions: Action[][] = [];
  const early: [string, unknown][] = [];

  for (const [name, slice] of Object.entries(slices)) {
    if (slice === undefined) continue;
    const module = modules.get(name);
    const current = sliceOf(Object(store.getState()) as State, name);
    const toActions = valueAt(module?.reducer, HYDRATE);

    if (toActions) {
      const own = [...toActions(slice, 0)];
      const reducer = module?.reducer as AnyReducer;
      put.set(
        name,
        own.reduce<unknown>((each, action) => reducer(each, action), current),
      );
      actions.push(own);
    } else if (!(module && isRequest(module) && (current as RequestStatus).status === 'pending')) {
      const merged = arriving(slice, current ?? app?.waiting(name));
      put.set(name, merged);
      if (merged !== slice) early.push([name, slice]);
      // The reducer meets it as it does a preloaded one: a request that was pending becomes idle.
      if (table.byName.has(name)) added.push(name);
    }
  }

  // Atomic, so that no observer runs before the queries have their entries.
  kernel.queue.atomically(() => {
    if (put.size) store.load({ put: Object.fromEntries(put), added, by: 'hydrate' });
    for (const [name, slice] of early) keepUntilLoaded(kernel, loader, name, slice);
    for (const action of actions.flat()) kernel.dispatch(action);
  });
}

/** Throws unless `slices` is an object of slices. */
export function expectSlices(slices: unknown, subject: string): asserts slices is State {
  if (!isPlain(slices)) throw mistake(`an object of slices in ${subject}`, slices);
}

/** Has a query take a slice as actions once it is loaded. Until then its data counts as stale. */
function keepUntilLoaded(kernel: Kernel, loader: ModuleLoader, name: string, slice: unknown): void {
  const lastReset = (): number | undefined => kernel.feature(RESET)?.at;
  const byName = kernel.feature(EARLY_SLICES, () => {
    const waiting = new Map<string, EarlySlice[]>();
    loader.onLoad.add((module) => {
      const due = waiting.get(module.name);
      if (!due) return;
      waiting.delete(module.name);
      // From the queue, since the module's epic has yet to start.
      kernel.queue.deliver(() =>
        kernel.observers.call(() => {
          const actions = due
            .filter(({ reset }) => reset === lastReset())
            .flatMap((each) => valueAt(module.reducer, HYDRATE)?.(each.slice, ageOf(each)) ?? []);
          for (const action of actions) kernel.dispatch(action);
        }),
      );
    });
    return waiting;
  });
  byName.set(name, [...(byName.get(name) ?? []), { slice, time: Date.now(), reset: lastReset() }]);
}

/** Once the clock has been set back, a slice may be of any age. */
function ageOf({ time }: EarlySlice): number {
  const age = Date.now() - time;
  return age < 0 ? Infinity : age;
}
