import { isPlainObject, type StoreEnhancer } from 'redux';
import {
  expectArray,
  expectFunction,
  expectFunctions,
  expectKnownFields,
  expectPositive,
  mistake,
} from '../mistake.js';
import type { MergedTrait, MiddlewareList, Module, StateOf } from '../module/module-types.js';
import { createDevChecks } from './dev-checks.js';
import { devToolsEnhancers } from './dev-tools.js';
import { createModuleLoader } from './module-loader.js';
import { createReduxStore } from './redux-store.js';
import type { DependenciesOption, RuntimeFor, RuntimeOptions } from './runtime-types.js';
import { storeInterface } from './store-interface.js';
import { StoreNode } from './store-node.js';

/**
 * Creates a runtime and starts its modules. It is a Redux store, with `state$` and `action$`.
 *
 * @example
 * const runtime = createRuntime({ modules: [books], dependencies: { api } });
 * runtime.state$.subscribe((state) => render(state.books));
 * runtime.dispatch(search.request('rivers'));
 */
export function createRuntime<
  Modules extends Module = never,
  Dependencies = unknown,
  Middlewares extends MiddlewareList<StateOf<Modules>> = MiddlewareList<StateOf<Modules>>,
  Enhancers extends readonly StoreEnhancer[] | [] = readonly StoreEnhancer[],
>(
  options: RuntimeOptions<Modules, Middlewares, Enhancers> &
    DependenciesOption<NoInfer<MergedTrait<Modules, 'dependencies'>>, Dependencies>,
): RuntimeFor<Modules, Dependencies, Middlewares, Enhancers>;

export function createRuntime(options: RuntimeOptions & { dependencies?: unknown }): object {
  if (process.env.NODE_ENV !== 'production') checkOptions(options);
  const { modules, dependencies, preloadedState, enhancers = [], devTools } = options;
  const node = new StoreNode(options.onError, options.limits);
  const checks =
    process.env.NODE_ENV !== 'production' ? createDevChecks(node, options.checks) : undefined;

  const { store, add, replace } = createModuleLoader(node, {
    modules,
    middleware: options.middleware ?? [],
    dependencies,
    checks,
    createStore: (table) =>
      createReduxStore(
        node,
        table,
        preloadedState && { ...preloadedState },
        [...enhancers, ...devToolsEnhancers(devTools)],
        checks,
      ),
  });

  // `subscribe` is the enhanced store's, so that enhancers which batch notifications work.
  return { ...store.enhanced, ...storeInterface(node, store.getState), add, replace };
}

function checkOptions(options: RuntimeOptions): void {
  const {
    modules,
    middleware = [],
    enhancers = [],
    preloadedState = {},
  } = Object(options) as RuntimeOptions;
  expectArray(modules, 'the modules of createRuntime({ modules })');
  expectFunctions(middleware, 'the middleware');
  expectFunctions(enhancers, 'the enhancers');
  if (options.onError !== undefined) expectFunction(options.onError, 'onError');
  for (const [name, limit = 1] of Object.entries<unknown>({ ...options.limits }))
    expectPositive(limit, `limits.${name}`);
  if (!isPlainObject(preloadedState)) {
    throw mistake('preloadedState to be an object of slices', preloadedState);
  }
  expectKnownFields(options, 'the options of createRuntime', [
    'modules',
    'dependencies',
    'preloadedState',
    'middleware',
    'enhancers',
    'devTools',
    'onError',
    'checks',
    'limits',
  ]);
}
