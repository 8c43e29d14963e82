import type { Action } from 'redux';
import { typesOf } from '../action/action-type.js';
import { nextInSequence } from '../base/sequence.js';
import { createDevChecks } from '../checks/dev-checks.js';
import { Kernel } from '../kernel/kernel.js';
import {
  expectArray,
  expectFunction,
  expectFunctions,
  expectKnownFields,
  expectPositive,
  mistake,
} from '../base/mistake.js';
import { checkModule } from '../module/check-module.js';
import type { Module } from '../module/module-types.js';
import { PUT_SLICES } from '../module/put-slices.js';
import { AppReducer, type AnyReducer } from '../store/app-reducer.js';
import { connectDevTools } from '../dev-tools/connect.js';
import { devToolsAdapter } from '../dev-tools/instrumented-store.js';
import { Reducers } from '../store/reducers.js';
import { ReduxStore } from '../store/redux-store.js';
import { isPlain } from '../base/value-kind.js';
import type { CreateRuntime } from './create-runtime-types.js';
import { LOADER, ModuleLoader, ROOT } from '../loader/module-loader.js';
import { resetRoot } from '../reset/reset-root.js';
import { Reset, RESET } from '../reset/reset.js';
import type { CreateRuntimeOptions } from './runtime-types.js';
import { START } from './start.js';
import { storeInterface } from './store-interface.js';

/**
 * Creates a runtime and starts its modules. It is a Redux store, with `state$` and `action$`.
 *
 * @function
 * @example
 * const runtime = createRuntime({ modules: [books], dependencies: { api } });
 * runtime.state$.subscribe((state) => render(state.books));
 * runtime.dispatch(search.request('rivers'));
 */
export const createRuntime = assembleRuntime as CreateRuntime;

function assembleRuntime(options: CreateRuntimeOptions & { dependencies?: unknown }): object {
  checkOptions(options);
  const { reducer, preloadedState, enhancers = [] } = options;
  const resetTypes = typesOf(options.resetOn ?? [], 'resetOn');
  const kernel = new Kernel(options.onError, options.limits);
  const checks =
    process.env.NODE_ENV !== 'production' ? createDevChecks(kernel, options.checks) : undefined;
  // The signature has matched the root reducer to the runtime's state and actions.
  const guard = (root: unknown): AnyReducer =>
    (checks?.guardReducer('root', root as AnyReducer) ?? root) as AnyReducer;
  // From the queue, since `onError` may dispatch, which it can't while a reducer runs.
  const report = (error: Error, action: Action): void =>
    kernel.queue.atomically(() =>
      kernel.queue.deliver(() => kernel.reports.send({ error, phase: 'reducer', action })),
    );
  const reducers = new Reducers(
    typeof reducer === 'function' ? new AppReducer(guard(reducer), report, resetRoot) : undefined,
  );
  const preloaded = isPlain(preloadedState) ? { ...preloadedState } : preloadedState;

  const devTools = connectDevTools(options.devTools, kernel.dispatch, reducers);

  const loader = new ModuleLoader(kernel, {
    modules: modulesOf(options),
    middleware: options.middleware ?? [],
    dependencies: options.dependencies,
    checks,
    reducers,
    createStore: () =>
      new ReduxStore(
        kernel,
        reducers,
        preloaded,
        [...enhancers, ...devTools.enhancers],
        devToolsAdapter,
      ),
  });
  const { store, add, replace } = loader;
  kernel.feature(LOADER, () => loader);
  kernel.feature(PUT_SLICES, () => store.put);
  kernel.feature(START, () => ({ at: nextInSequence(), preloaded: Object.keys(preloaded ?? {}) }));
  const reset = kernel.feature(RESET, () => new Reset(kernel, loader));
  for (const type of resetTypes) reset.on(type);
  if (checks) loader.onLoad.add(checks.loaded);
  checks?.watch(store);
  loader.start();

  function replaceReducer(next: unknown): void {
    expectFunction(next, 'the next reducer');
    kernel.expectAlive();
    store.replaceAppReducer(guard(next));
  }

  const own = { dispatch: devTools.dispatch, subscribe: store.subscribe, add, replace };
  const shared = storeInterface(kernel, store.getState);
  return Object.assign({ ...store.enhanced }, shared, own, reducers.app && { replaceReducer });
}

/** The given modules, with one for each entry of a reducer map, and one for the root epic. */
function modulesOf({ modules = [], reducer, epic }: CreateRuntimeOptions): readonly Module[] {
  const slices = Object.entries(isPlain(reducer) ? reducer : {}).map(([name, each]) => {
    const module = { name, reducer: each };
    checkModule(module);
    return module;
  });
  return [...slices, ...modules, ...(epic ? [{ name: ROOT, epics: { root: epic } }] : [])];
}

function checkOptions(options: CreateRuntimeOptions): void {
  const {
    modules,
    reducer,
    middleware = [],
    enhancers = [],
    preloadedState,
    limits = {},
  } = Object(options) as CreateRuntimeOptions;
  const adopts = isPlain(options) && ('reducer' in options || 'epic' in options);
  if (modules !== undefined || !adopts)
    expectArray(modules, 'the modules of createRuntime({ modules })');
  expectKnownFields(options, 'the options of createRuntime', [
    'modules',
    'reducer',
    'epic',
    'dependencies',
    'preloadedState',
    'middleware',
    'enhancers',
    'resetOn',
    'devTools',
    'onError',
    'checks',
    'limits',
  ]);
  // A field that is there but undefined is a failed import.
  if ('reducer' in options && !isPlain(reducer)) expectFunction(reducer, 'the root reducer');
  if ('epic' in options) expectFunction(options.epic, 'the root epic');
  if (options.onError !== undefined) expectFunction(options.onError, 'onError');
  expectFunctions(middleware, 'the middleware');
  expectFunctions(enhancers, 'the enhancers');
  for (const [name, limit = 1] of Object.entries<unknown>({ ...limits }))
    expectPositive(limit, `limits.${name}`);
  if (preloadedState !== undefined && typeof reducer !== 'function' && !isPlain(preloadedState)) {
    throw mistake('preloadedState to be an object of slices', preloadedState);
  }
}
