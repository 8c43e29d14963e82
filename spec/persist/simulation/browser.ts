// A browser with several tabs, in virtual time. A seed decides how long everything takes.
//
// The code under test is the real one. It finds the running tab's document, storage, locks, timers
// and clock in the globals, and all the microtasks of a task run before the next task does.
import { Database } from './database';
import { Locks } from './locks';
import { WebStorage } from './web-storage';

type Listener = (event: object) => void;

class Target {
  readonly #listeners = new Map<string, Set<Listener>>();
  addEventListener(type: string, listener: Listener, captures = false) {
    const others = this.#listeners.get(type) ?? [];
    this.#listeners.set(type, new Set(captures ? [listener, ...others] : [...others, listener]));
  }
  removeEventListener(type: string, listener: Listener) {
    this.#listeners.get(type)?.delete(listener);
  }
  emit(type: string, event: object = {}) {
    for (const listener of [...(this.#listeners.get(type) ?? [])]) listener(event);
  }
}

interface Task {
  readonly at: number;
  readonly tab: Tab | undefined;
  run: (() => void) | undefined;
}

interface Channel {
  readonly tab: Tab;
  onmessage?: Listener;
}

export interface Settings {
  readonly hasLocks: boolean;
  /** The longest that a message, a lock or a database takes, in milliseconds. */
  readonly latency: number;
  /** The longest that a tab's copy of `localStorage` is behind. */
  readonly staleness: number;
}

export class Tab {
  state: 'running' | 'frozen' | 'gone' = 'running';
  readonly document = Object.assign(new Target(), { visibilityState: 'visible', onfreeze: null });
  readonly window = new Target();
  readonly globals: Record<string, unknown>;
  /** The tasks that came due while it was frozen. */
  readonly held: (() => void)[] = [];
  /** When it last woke. */
  wokeAt = 0;
  /** It crashes at this many more writes, also in the middle of a task. */
  writesLeft = Infinity;

  constructor(
    readonly number: number,
    browser: SimulatedBrowser,
  ) {
    this.globals = {
      document: this.document,
      window: this.window,
      navigator: { locks: browser.settings.hasLocks ? browser.locks.of(this) : undefined },
      localStorage: browser.localStorage.of(this),
      sessionStorage: undefined,
      indexedDB: browser.database.of(this),
      BroadcastChannel: function () {
        return browser.openChannel();
      },
    };
  }
}

export class SimulatedBrowser {
  /** Elapsed time, and what the wall clock adds to it. */
  now = 0;
  clockOffset = 1_800_000_000_000;
  current: Tab | undefined;
  readonly locks = new Locks(this);
  readonly localStorage = new WebStorage(this);
  readonly database = new Database(this);
  readonly settings: Settings;
  /** Called after each task. */
  afterTask: (() => void) | undefined;
  /** The latest task comes first. */
  readonly #tasks: Task[] = [];
  readonly #lastIn = new Map<unknown, number>();
  readonly #channels = new Set<Channel>();
  #tabs = 0;
  #seed: number;

  constructor(seed: number, settings: Partial<Settings> = {}) {
    this.#seed = Math.imul(seed, 0x9e3779b1) | 0;
    this.settings = {
      hasLocks: this.chance(0.8),
      latency: this.oneOf([1, 5, 40]),
      staleness: this.oneOf([0, 10, 400]),
      ...settings,
    };
  }

  /** From 0 to 1, by Mulberry32. */
  random(): number {
    let bits = (this.#seed = (this.#seed + 0x6d2b79f5) | 0);
    bits = Math.imul(bits ^ (bits >>> 15), bits | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.random() < probability;
  }

  oneOf<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.random() * items.length)]!;
  }

  /** A task of a tab, or of the browser itself. */
  after(delay: number, tab: Tab | undefined, run: () => void): Task {
    const task = { at: this.now + delay, tab, run };
    let index = this.#tasks.length;
    while (index && this.#tasks[index - 1]!.at <= task.at) index--;
    this.#tasks.splice(index, 0, task);
    return task;
  }

  /** A task that comes after some latency, and after the earlier ones of the same `queue`. */
  inOrder(queue: unknown, tab: Tab | undefined, run: () => void, most = this.settings.latency) {
    const at = Math.max(this.#lastIn.get(queue) ?? 0, this.now + this.random() ** 2 * most) + 1e-6;
    this.#lastIn.set(queue, at);
    this.after(at - this.now, tab, run);
  }

  /** Runs the tasks of the next `duration` milliseconds. */
  async run(duration: number): Promise<void> {
    const until = this.now + duration;
    const restore = isInstalled ? undefined : installGlobals();
    runIn(this);
    try {
      while ((this.#tasks.at(-1)?.at ?? Infinity) <= until) {
        const { at, tab, run } = this.#tasks.pop()!;
        this.now = at;
        if (!run || tab?.state === 'gone') continue;
        if (tab?.state === 'frozen') {
          tab.held.push(run);
          continue;
        }
        // From a microtask, the next tick comes once there are no more of them.
        await Promise.resolve();
        this.current = tab;
        run();
        if (tab) await new Promise((resolve) => process.nextTick(resolve));
        this.afterTask?.();
      }
      this.now = until;
    } finally {
      restore?.();
    }
  }

  openTab(): Tab {
    return new Tab(++this.#tabs, this);
  }

  /** Whether a write of this tab takes place. It may be the one that the tab crashes at. */
  mayWrite(tab: Tab): boolean {
    if (tab.writesLeft-- === 0) this.crash(tab);
    return tab.state !== 'gone';
  }

  crash(tab: Tab): void {
    tab.state = 'gone';
    this.localStorage.deliverWritesOf(tab);
    this.locks.releaseAllOf(tab);
    this.database.endAllOf(tab);
  }

  /** As a response with `Clear-Site-Data` does. */
  clearSiteData(): void {
    this.localStorage.clear();
    this.database.items.clear();
    this.database.markers.clear();
  }

  // These four are called in a task of the tab.

  setVisible(tab: Tab, isVisible: boolean): void {
    tab.document.visibilityState = isVisible ? 'visible' : 'hidden';
    tab.document.emit('visibilitychange');
  }

  /** The page is closed or reloaded. It gets its events and their microtasks, and no more. */
  leave(tab: Tab): void {
    tab.window.emit('pagehide');
    this.setVisible(tab, false);
    process.nextTick(() => this.crash(tab));
  }

  freeze(tab: Tab): void {
    this.setVisible(tab, false);
    this.after(0, tab, () => {
      this.localStorage.deliverWritesOf(tab);
      tab.document.emit('freeze');
      if (tab.state === 'running') tab.state = 'frozen';
    });
  }

  resume(tab: Tab): void {
    if (tab.state !== 'frozen') return;
    tab.state = 'running';
    tab.wokeAt = this.now;
    this.after(0, tab, () => tab.document.emit('resume'));
    for (const run of tab.held.splice(0)) this.after(0, tab, run);
  }

  openChannel(): object {
    const tab = this.current!;
    const channel: Channel = { tab };
    this.#channels.add(channel);
    const postMessage = (data: object) => {
      for (const other of tab.state === 'gone' ? [] : this.#channels) {
        if (other === channel) continue;
        this.inOrder(other, other.tab, () => {
          // What a tab wrote while it was alone has arrived by the time that its greeting does.
          if ('greeting' in data) this.localStorage.deliverWritesOf(tab);
          if (this.#channels.has(other)) other.onmessage?.({ data });
        });
      }
    };
    return Object.assign(channel, { postMessage, close: () => this.#channels.delete(channel) });
  }
}

const OF_A_TAB = [
  'document',
  'window',
  'navigator',
  'localStorage',
  'sessionStorage',
  'indexedDB',
  'BroadcastChannel',
];

/** The browser whose tasks are being run. */
let browser: SimulatedBrowser;
let isInstalled = false;

function runIn(next: SimulatedBrowser): void {
  browser = next;
}

/**
 * Returns the undo. `run` calls it by itself, but each change of a global makes V8 throw its
 * optimised code away, so for many schedules it is better called once.
 */
export function installGlobals(): () => void {
  const undo: (() => void)[] = [() => (isInstalled = false)];
  isInstalled = true;
  function replace(holder: object, name: string, descriptor: PropertyDescriptor) {
    const before = Object.getOwnPropertyDescriptor(holder, name);
    Object.defineProperty(holder, name, { ...descriptor, configurable: true });
    undo.push(() =>
      before ? Object.defineProperty(holder, name, before) : Reflect.deleteProperty(holder, name),
    );
  }
  function setTimer(repeats: boolean, run: () => void, delay = 0) {
    const tab = browser.current;
    const timer = { task: undefined as Task | undefined, isCleared: false };
    const start = () => {
      // A hidden page's timers fire once a second.
      const isSlowed = tab?.document.visibilityState === 'hidden';
      const wait = isSlowed ? delay + 1000 - ((browser.now + delay) % 1000) : delay;
      timer.task = browser.after(wait, tab, () => {
        if (!timer.isCleared) run();
        if (repeats && !timer.isCleared) start();
      });
    };
    start();
    return timer;
  }
  function clearTimer(timer?: ReturnType<typeof setTimer>) {
    if (!timer?.task) return;
    timer.isCleared = true;
    timer.task.run = undefined;
  }

  for (const name of OF_A_TAB) {
    replace(globalThis, name, { get: () => browser.current?.globals[name] });
  }
  const values: [object, string, unknown][] = [
    [globalThis, 'setTimeout', setTimer.bind(null, false)],
    [globalThis, 'setInterval', setTimer.bind(null, true)],
    [globalThis, 'clearTimeout', clearTimer],
    [globalThis, 'clearInterval', clearTimer],
    [performance, 'now', () => browser.now],
    [Date, 'now', () => Math.floor(browser.now + browser.clockOffset)],
    [Math, 'random', () => browser.random()],
  ];
  for (const [holder, name, value] of values) replace(holder, name, { value, writable: true });
  return () => undo.forEach((each) => each());
}
