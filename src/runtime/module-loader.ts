import { Subscription } from 'rxjs';
import { namedEpics } from '../epic/named-epics.js';
import { expectModule } from '../module/check-module.js';
import { handledTypes } from '../module/handled-types.js';
import { loadOrder, nameTaken } from '../module/load-order.js';
import type { AnyMiddleware, Module } from '../module/module-types.js';
import type { DevChecks } from './dev-checks.js';
import { chainLinks, createLinks, type Link } from './middleware-chain.js';
import type { ReduxStore } from './redux-store.js';
import { createReducerTable, type ReducerTable, type SliceReducer } from './root-reducer.js';
import type { ModuleHandle } from './runtime-types.js';
import { startEpics } from './start-epics.js';
import type { StoreNode } from './store-node.js';

/** A module in one runtime. */
interface Loaded {
  readonly module: Module;
  /** It and those that it replaced. Other modules may still require one of the old ones. */
  readonly versions: WeakSet<Module>;
  readonly reducer: SliceReducer | undefined;
  readonly lifetime: Subscription;
  links: Link[];
  /** Its handles, and the loaded modules that require it. */
  holders: number;
}

type Modules = ReadonlyMap<string, Loaded>;

/** What the loader needs of `createRuntime`. */
export interface LoaderOptions {
  readonly modules: readonly Module[];
  readonly middleware: readonly AnyMiddleware[];
  readonly dependencies: unknown;
  readonly checks: DevChecks | undefined;
  createStore(table: ReducerTable): ReduxStore;
}

/** Starts a runtime's first modules, and loads, releases and replaces modules from then on. */
export function createModuleLoader(
  node: StoreNode,
  options: LoaderOptions,
): {
  store: ReduxStore;
  add: (module: Module) => ModuleHandle;
  replace: (module: Module) => void;
} {
  const { checks, dependencies } = options;
  let loaded: Modules = new Map();
  let booted = false;

  function prepare(module: Module, old?: Loaded): Loaded {
    const { name } = module;
    // A slice only ever comes from this reducer, or from a state that the app declared for it.
    const reduce = module.reducer as SliceReducer['reduce'] | undefined;
    return {
      module,
      versions: old?.versions ?? new WeakSet(),
      reducer: reduce && {
        name,
        reduce: checks?.guardReducer(name, reduce) ?? reduce,
        types: handledTypes(module),
      },
      lifetime: new Subscription(),
      links: [],
      holders: old?.holders ?? 0,
    };
  }

  function current(module: Module): Module {
    const running = loaded.get(module.name);
    if (running && !running.versions.has(module)) throw nameTaken(module.name);
    return running?.module ?? module;
  }

  /** Those of `order` that aren't loaded yet. */
  function missing(order: readonly Module[]): Loaded[] {
    return order.filter(({ name }) => !loaded.has(name)).map((module) => prepare(module));
  }

  function including(starting: readonly Loaded[]): Modules {
    return new Map([...loaded, ...starting.map((each) => [each.module.name, each] as const)]);
  }

  function hold(modules: readonly Module[] = []): void {
    for (const { name } of modules) (loaded.get(name) as Loaded).holders++;
  }

  function relink(): void {
    const links = [...loaded.values()].flatMap((each) => each.links);
    node.enter = chainLinks([...ownLinks, ...links], store.receive);
  }

  /**
   * Starts modules, and holds `held`. All that can fail comes before the first change. The queue
   * is held throughout, so that no observer runs in the middle.
   */
  function start(starting: readonly Loaded[], held: readonly Module[], old?: Loaded): void {
    const next = including(starting);
    const table = tableOf(next);
    // The store was created with the reducers of the first modules.
    const added = booted ? starting.flatMap(({ reducer }) => reducer?.name ?? []) : [];

    let read = (): unknown => store.preview(table, added);
    for (const each of starting) {
      each.links = createLinks(node, each.module.middleware ?? [], () => read());
    }
    read = store.getState;
    if (added.length || old?.reducer) store.load(table, added, []);

    loaded = next;
    booted = true;
    hold(held);
    for (const { module, versions, lifetime } of starting) {
      versions.add(module);
      hold(module.requires);
      node.lifetime.add(lifetime);
    }
    relink();
    if (old) {
      old.lifetime.unsubscribe();
      letGo(old.module.requires ?? [], []);
    }
    checks?.afterLoad([...loaded.values()].map(({ module }) => module));

    const epics = starting.flatMap(({ module, lifetime }) =>
      namedEpics(module.name, module).map(([name, epic]) => ({
        name: { module: module.name, epic: name },
        epic,
        lifetime,
      })),
    );
    startEpics(node, epics, dependencies, store.getState());
  }

  /** Lets go of one hold on each module, and stops those that nothing holds any more. */
  function letGo(modules: readonly Module[], drop: readonly string[]): void {
    const remaining = new Map(loaded);
    const stopping: Loaded[] = [];
    const pending = [...modules];
    for (const { name } of pending) {
      const each = loaded.get(name) as Loaded;
      if (--each.holders) continue;
      remaining.delete(name);
      stopping.push(each);
      pending.push(...(each.module.requires ?? []));
    }
    if (!stopping.length) return;

    loaded = remaining;
    relink();
    if (stopping.some(({ reducer }) => reducer)) {
      store.load(
        tableOf(loaded),
        [],
        drop.filter((name) => !loaded.has(name)),
      );
    }
    for (const { lifetime } of stopping) lifetime.unsubscribe();
  }

  function add(module: Module): ModuleHandle {
    node.expectAlive();
    const starting = missing(loadOrder([module], 'add', current));
    node.queue.atomically(() => {
      if (starting.length) start(starting, [module]);
      else hold([module]);
    });

    let held = true;
    return {
      release({ dropState } = {}) {
        if (!held || node.lifetime.closed) return;
        held = false;
        node.queue.atomically(() => letGo([module], dropState ? [module.name] : []));
      },
    };
  }

  function replace(module: Module): void {
    node.expectAlive();
    expectModule(module, 'replace');
    const old = loaded.get(module.name);
    if (!old) throw new Error(`No module named "${module.name}" is loaded. Use add(module) first.`);
    const order = loadOrder([module], 'replace', (each) =>
      each === module ? each : current(each),
    );
    node.queue.atomically(() => start([...missing(order), prepare(module, old)], [], old));
  }

  const first = missing(loadOrder(options.modules, 'modules'));
  const store = options.createStore(tableOf(including(first)));
  const ownLinks = createLinks(node, options.middleware, store.getState);
  node.queue.atomically(() => {
    start(first, options.modules);
    store.publishEarlyActions();
  });

  return { store, add, replace };
}

function tableOf(modules: Modules): ReducerTable {
  return createReducerTable([...modules.values()].flatMap(({ reducer }) => reducer ?? []));
}
