import type { StoreEnhancer } from 'redux';
import { expectAction } from '../action/expect-action.js';
import type { Handler } from '../kernel/middleware-chain.js';
import { keepingLateSlices } from './keep-late-slices.js';
import type { Reducers } from '../store/reducers.js';

/** On, off, the options of the browser extension, or an enhancer such as `instrument()`. */
export type DevToolsOption = boolean | Readonly<Record<string, unknown>> | StoreEnhancer;

/** DevTools would refuse them first, and without the likely mend. */
const refuseNonActions: StoreEnhancer = (createStore) => (reducer, preloadedState) => {
  const store = createStore(reducer, preloadedState);
  return {
    ...store,
    dispatch(action) {
      expectAction(action);
      return store.dispatch(action);
    },
  };
};

/** What the browser extension puts on the page. */
interface Extension {
  __REDUX_DEVTOOLS_EXTENSION__?: (options: object) => StoreEnhancer;
  __REDUX_DEVTOOLS_EXTENSION_COMPOSE__?: (options: object) => (app: StoreEnhancer) => StoreEnhancer;
}

/** A runtime's link to DevTools. */
interface DevToolsLink {
  enhancers: StoreEnhancer[];
  /** The runtime's public `dispatch`, once the store exists. The extension's Lock shuts it. */
  dispatch: Handler;
}

/** Connects as the option asks, if DevTools are to be had. `dispatch` is the way into the middleware. */
export function connectDevTools(
  option: DevToolsOption = process.env.NODE_ENV !== 'production',
  dispatch: Handler,
  reducers: Reducers,
): DevToolsLink {
  const link: DevToolsLink = { enhancers: [], dispatch };
  const tools =
    typeof option === 'function'
      ? option
      : option && extension(option === true ? {} : option, link);
  if (tools) {
    link.enhancers =
      process.env.NODE_ENV !== 'production'
        ? [refuseNonActions, keepingLateSlices(tools, reducers)]
        : [tools];
  }
  return link;
}

/**
 * The extension's `compose` expects the middleware among its enhancers. It gives their `dispatch` to
 * its Dispatcher, and wraps it for Lock. A runtime's middleware stands outside the store, so the
 * extension gets an enhancer that only supplies that `dispatch`, and the runtime gets the store that
 * this enhancer wraps.
 */
function extension(options: object, link: DevToolsLink): StoreEnhancer | undefined {
  const page = globalThis as Extension;
  const compose = page.__REDUX_DEVTOOLS_EXTENSION_COMPOSE__;
  if (!compose) return page.__REDUX_DEVTOOLS_EXTENSION__?.(options);

  return (createStore) => (reducer, preloadedState) => {
    let recorded: unknown;
    const asMiddleware: StoreEnhancer =
      (next) =>
      (...given) => {
        const store = (recorded = next(...given));
        return { ...store, dispatch: link.dispatch as typeof store.dispatch };
      };
    const outer = compose(options)(asMiddleware)(createStore)(reducer, preloadedState);
    link.dispatch = outer.dispatch as Handler;
    return recorded as typeof outer;
  };
}
