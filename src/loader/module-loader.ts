import { Subscription } from 'rxjs';
import type { DevChecks } from '../checks/dev-checks.js';
import type { RunEnd } from '../epic/epic-host.js';
import { namedEpics } from '../epic/named-epics.js';
import { startEpics } from '../epic/start-epics.js';
import { Callbacks } from '../kernel/callbacks.js';
import type { Kernel } from '../kernel/kernel.js';
import { key } from '../kernel/key.js';
import type { Link } from '../kernel/middleware-chain.js';
import { expectModule } from '../module/check-module.js';
import { handledTypes } from '../module/handled-types.js';
import { isHotCopy, isHotUpdate } from '../module/hot-copies.js';
import { loadOrder, nameTaken } from '../module/load-order.js';
import type { AnyMiddleware, Module } from '../module/module-types.js';
import { requiredRequests } from '../request/is-request.js';
import { registryOf } from '../request/request-registry.js';
import type { SliceReducer } from '../store/reducer-table.js';
import type { Reducers } from '../store/reducers.js';
import type { ReduxStore } from '../store/redux-store.js';
import { retireReducer } from './retire-reducer.js';

/** The name of the module that runs a runtime's root epic. Reports leave it out. */
export const ROOT = '@@root';

export const LOADER = key<ModuleLoader>('loader');

/** One hold on a module, from `runtime.add`. */
export interface ModuleHandle {
  /** Lets go. The module stops with its last holder, who may also discard its slice. */
  readonly release: (options?: { readonly dropState?: boolean }) => void;
}

/** What `startEpics` takes to let epics hear an action that has been reduced already. */
type Hearing = Parameters<typeof startEpics>[3];

/** A module in one runtime. */
interface Loaded {
  readonly module: Module;
  readonly reducer: SliceReducer | undefined;
  /** Those that it replaced. Other modules may still require one of them. */
  earlierVersions: WeakSet<Module> | undefined;
  links: readonly Link[];
  /** Its handles, and the loaded modules that require it. */
  holders: number;
  /** Set while its epics run. */
  stopEpics: ((why: RunEnd) => void) | undefined;
}

/** What the loader needs of `createRuntime`. */
export interface LoaderOptions {
  readonly modules: readonly Module[];
  readonly middleware: readonly AnyMiddleware[];
  readonly dependencies: unknown;
  readonly checks: DevChecks | undefined;
  readonly reducers: Reducers;
  /** Called once `reducers` has those of the first modules. */
  createStore(): ReduxStore;
}

/** Starts a runtime's first modules, and loads, releases and replaces modules from then on. */
export class ModuleLoader {
  readonly store: ReduxStore;
  /** Told of each module as it is loaded. */
  readonly onLoad = new Callbacks<(module: Module) => void>();
  readonly #kernel: Kernel;
  readonly #options: LoaderOptions;
  readonly #loaded = new Map<string, Loaded>();
  readonly #withMiddleware = new Map<string, Loaded>();
  readonly #ownLinks: readonly Link[];
  readonly #first: Loaded[];

  constructor(kernel: Kernel, options: LoaderOptions) {
    this.#kernel = kernel;
    this.#options = options;
    kernel.disposers.add(() => this.stopEpics('release', () => true));
    this.#first = this.#missing(loadOrder(options.modules, 'modules'));
    for (const reducer of reducersOf(this.#first)) options.reducers.add(reducer);
    const { getState } = (this.store = options.createStore());
    this.#ownLinks = kernel.middleware.createLinks(options.middleware, getState);
    this.#setUpMiddleware(this.#first, getState);
  }

  get modules(): Module[] {
    return [...this.#loaded.values()].map(({ module }) => module);
  }

  /** Starts the first modules' epics. */
  start(): void {
    this.#kernel.queue.atomically(() => {
      const first = this.#first.splice(0);
      this.#register(first, this.#options.modules);
      this.#relink();
      this.#startEpics(first);
      this.store.publishEarlyActions();
    });
  }

  readonly add = (module: Module): ModuleHandle => {
    const kernel = this.#kernel;
    kernel.expectAlive();
    const starting = this.#missing(loadOrder([module], 'add', this.#current));
    // Atomic, so that no observer runs in the middle.
    kernel.queue.atomically(() => {
      this.#prepare(starting);
      this.#loadReducers(starting);
      this.#register(starting, [module]);
      this.#startEpics(starting);
    });

    let held = true;
    return {
      release: ({ dropState } = {}) => {
        if (!held || kernel.disposed) return;
        held = false;
        kernel.queue.atomically(() => this.#letGo([module], dropState));
      },
    };
  };

  readonly replace = (module: Module): void => {
    const kernel = this.#kernel;
    kernel.expectAlive();
    expectModule(module, 'replace');
    const old = this.#loaded.get(module.name);
    if (!old) throw new Error(`No module named "${module.name}" is loaded. Use add(module) first.`);
    // An edit of a required module's file makes new versions of both.
    for (const required of module.requires ?? []) {
      const inherited = old.module.requires?.some(({ name }) => name === required.name);
      if (inherited && this.#rivalOf(required)) this.replace(required);
    }
    const order = loadOrder([module], 'replace', (each) =>
      each === module ? each : this.#current(each),
    );
    const next = this.#describe(module);
    const starting = [...this.#missing(order), next];

    kernel.queue.atomically(() => {
      // All that can fail is tried first. Then the old reducer gets the endings of its requests.
      this.#prepare(starting)();
      // A loop, since middleware that gets those may reset the runtime, which starts the epics again.
      const refusal = new Subscription();
      this.#refuseStopped(() => {
        while (old.stopEpics) old.stopEpics('release');
      }, refusal);
      kernel.queue.deliver(() => refusal.unsubscribe());
      if (kernel.disposed || this.#loaded.get(module.name) !== old) return;

      this.#loadReducers(starting);
      this.#unregister([old]);
      this.#retire([old]);
      next.holders = old.holders;
      next.earlierVersions = (old.earlierVersions ?? new WeakSet()).add(old.module);
      this.#register(starting, []);
      this.#letGo(old.module.requires ?? []);
      this.#startEpics(starting);
    });
  };

  /** Stops the epics of some modules, which stay loaded. Dependants stop before what they require. */
  stopEpics(why: RunEnd, matches: (module: Module) => boolean): void {
    const current = (module: Module): Module => this.#loaded.get(module.name)?.module ?? module;
    const order = loadOrder(this.modules, 'modules', current).filter(matches).reverse();
    for (const each of order.map(({ name }) => this.#loaded.get(name))) each?.stopEpics?.(why);
  }

  /** Starts afresh the epics of some modules, if they were stopped. */
  startEpics(matches: (module: Module) => boolean, hearing?: Hearing): void {
    const due = [...this.#loaded.values()].filter(({ module }) => matches(module));
    this.#startEpics(due, hearing);
  }

  readonly #current = (module: Module): Module => {
    const rival = this.#rivalOf(module);
    if (process.env.NODE_ENV !== 'production' && rival && isHotCopy(module, rival)) {
      if (isHotUpdate(module, rival)) this.replace(module);
    } else if (rival) {
      throw nameTaken(module.name);
    }
    return this.#loaded.get(module.name)?.module ?? module;
  };

  /** The module that runs under this one's name, unless that is itself or took its place. */
  #rivalOf(module: Module): Module | undefined {
    const running = this.#loaded.get(module.name);
    const known = running?.module === module || running?.earlierVersions?.has(module);
    return known ? undefined : running?.module;
  }

  /** Those of `order` that aren't loaded yet. */
  #missing(order: readonly Module[]): Loaded[] {
    return order
      .filter(({ name }) => !this.#loaded.has(name))
      .map((module) => this.#describe(module));
  }

  #describe(module: Module): Loaded {
    const { name } = module;
    // A slice only ever comes from this reducer, or from a state that the app declared for it.
    const reduce = module.reducer as SliceReducer['reduce'] | undefined;
    const reducer = reduce && {
      name,
      reduce: this.#options.checks?.guardReducer(name, reduce) ?? reduce,
      types: handledTypes(module),
    };
    return {
      module,
      reducer,
      earlierVersions: undefined,
      links: [],
      holders: 0,
      stopEpics: undefined,
    };
  }

  /** Sets middleware up, which sees the state with the new slices. Returns what gives that state. */
  #prepare(starting: readonly Loaded[]): () => unknown {
    const { getState, reducers } = this.store;
    const preview = (): unknown => reducers.preview(getState(), reducersOf(starting));
    let read = preview;
    this.#setUpMiddleware(starting, () => read());
    read = getState;
    return preview;
  }

  #setUpMiddleware(starting: readonly Loaded[], getState: () => unknown): void {
    for (const each of starting) {
      const { name, middleware } = each.module;
      if (middleware)
        each.links = this.#kernel.middleware.createLinks(middleware, getState, { module: name });
    }
  }

  /** If a reducer throws, nothing changes. */
  #loadReducers(starting: readonly Loaded[]): void {
    const added = reducersOf(starting);
    if (!added.length) return;
    const { reducers } = this.store;
    const replaced = added.flatMap(({ name }) => reducers.table.byName.get(name) ?? []);
    try {
      for (const reducer of added) reducers.add(reducer);
      this.store.load({ added: added.map(({ name }) => name) });
    } catch (error) {
      for (const reducer of added) reducers.table.remove(reducer);
      for (const reducer of replaced) reducers.add(reducer);
      throw error;
    }
  }

  #register(starting: readonly Loaded[], held: readonly Module[]): void {
    for (const each of starting) {
      const { module, links } = each;
      this.#loaded.set(module.name, each);
      if (links.length) this.#withMiddleware.set(module.name, each);
      for (const listener of this.onLoad.all) listener(module);
    }
    for (const { name } of [...held, ...starting.flatMap(({ module }) => module.requires ?? [])]) {
      (this.#loaded.get(name) as Loaded).holders++;
    }
    if (starting.some(({ links }) => links.length)) this.#relink();
  }

  #unregister(stopped: readonly Loaded[]): void {
    for (const each of stopped) {
      const { module } = each;
      // One that is being replaced keeps its place in the middleware for its successor.
      if (this.#withMiddleware.get(module.name) === each && !this.#loaded.has(module.name)) {
        this.#withMiddleware.delete(module.name);
      }
      this.#options.checks?.released(module);
    }
    const hadLinks = stopped.some(({ links }) => links.length);
    for (const each of stopped) each.links = [];
    if (hadLinks) this.#relink();
  }

  #relink(): void {
    const links = [...this.#withMiddleware.values()].flatMap((each) => each.links);
    this.#kernel.middleware.link([...this.#ownLinks, ...links]);
  }

  #startEpics(starting: readonly Loaded[], hearing?: Hearing): void {
    // A teardown or middleware may have released or replaced one of them meanwhile.
    const groups = starting
      .filter((each) => this.#loaded.get(each.module.name) === each && !each.stopEpics)
      .map((each) => {
        const { name, restart } = each.module;
        return {
          module: name === ROOT ? undefined : name,
          epics: namedEpics(name, each.module),
          restart,
          onStart(stop: (why: RunEnd) => void) {
            // Named first: V8 makes a function that is assigned straight to a property in its old
            // space, from where it would keep a short-lived runtime alive.
            const stopOnce = (why: RunEnd): void => {
              each.stopEpics = undefined;
              stop(why);
            };
            each.stopEpics = stopOnce;
          },
        };
      });
    if (groups.length) startEpics(this.#kernel, groups, this.#options.dependencies, hearing);
  }

  /** Lets go of one hold on each module, and stops those that nothing holds any more. */
  #letGo(modules: readonly Module[], dropState = false): void {
    const stopping: Loaded[] = [];
    const drop = new Set<string>();
    const pending = [...modules];
    for (const [index, { name }] of pending.entries()) {
      const each = this.#loaded.get(name) as Loaded;
      const { module } = each;
      if (--each.holders || module.onRelease === 'stay') continue;
      this.#loaded.delete(name);
      stopping.push(each);
      pending.push(...(module.requires ?? []));
      if (module.onRelease === 'forget' || (dropState && !index)) {
        for (const dropped of [module, ...requiredRequests(module)]) drop.add(dropped.name);
      }
    }

    // The epics stop first, so that the reducers get the endings of their requests before they go.
    const refusal = new Subscription();
    this.#refuseStopped(() => stopping.forEach((each) => each.stopEpics?.('release')), refusal);
    // A teardown may have loaded one of them again.
    const dropped = reducersOf(stopping).filter(
      ({ name }) => drop.has(name) && !this.#loaded.has(name),
    );
    for (const reducer of dropped) this.store.reducers.table.remove(reducer);
    this.#unregister(stopping);
    this.#retire(stopping, refusal);
    if (dropped.length && !this.#kernel.disposed)
      this.store.load({ dropped: dropped.map(({ name }) => name) });
  }

  #refuseStopped(stop: () => void, until: Subscription): void {
    registryOf(this.#kernel).refuseStopped(stop, until);
  }

  /** Removes the reducers of stopped modules, and closes `refusal` with the last. */
  #retire(stopped: readonly Loaded[], refusal?: Subscription): void {
    let left = stopped.length;
    for (const { module, reducer } of stopped) {
      retireReducer(this.store, reducer, module, () => --left || refusal?.unsubscribe());
    }
  }
}

function reducersOf(modules: readonly Loaded[]): SliceReducer[] {
  return modules.flatMap(({ reducer }) => reducer ?? []);
}
