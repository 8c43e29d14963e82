import { mistake } from '../mistake.js';
import { checkOptions } from './check-options.js';
import { isPageHidden, onPageHidden } from './on-page-hidden.js';
import type {
  Persistence,
  PersistenceOptions,
  PersistenceReport,
  SliceOptions,
} from './persist-types.js';
import { SliceRecord } from './slice-record.js';
import { watchRuntime } from './watch-runtime.js';

/** How long a change waits for others to be written with it. */
const COALESCE_MS = 100;

type State = Readonly<Record<string, unknown>>;

/**
 * Reads the stored slices, and then saves their changes. A record that can't be used is reported,
 * and is never lost. Give the app's state as the type argument to have the options checked.
 *
 * @example
 * const saved = await openPersistence({ storage: localStorage, prefix: 'app', slices: { todos: { version: 1 } } });
 * const runtime = createRuntime({ modules, preloadedState: saved.state });
 * saved.attach(runtime);
 */
export function openPersistence<AppState = Record<string, unknown>>(
  options: NoInfer<PersistenceOptions<AppState>>,
): Promise<Persistence<NoInfer<AppState>>>;

export async function openPersistence(options: PersistenceOptions): Promise<Persistence> {
  checkOptions(options);
  const { storage, prefix, serializer } = options;
  const context = { storage, prefix, serializer, report: reporter(options.onError) };
  const records = Object.entries(options.slices).map(
    ([name, slice]) => new SliceRecord(name, slice as SliceOptions, context),
  );
  const read = await Promise.all(
    records.map(async (record) => [record.name, await record.read()] as const),
  );
  const stored = Object.fromEntries(read.filter(([, slice]) => slice !== undefined));

  let stateTaken = false;
  let closed = false;
  let changes = 0;
  let detach: (() => void) | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  /** Never rejects: each failure has been reported, and is among the results. */
  function saveAll(): Promise<(Error | undefined)[]> {
    clearTimeout(timer);
    timer = undefined;
    return Promise.all(records.map((record) => record.save()));
  }
  const saveNow = (): void => void saveAll();

  function changed(previous: State, state: State): void {
    for (const record of records) {
      const [before, after] = [previous, state].map((each) =>
        Object.hasOwn(each, record.name) ? each[record.name] : undefined,
      );
      // A slice that has just appeared is a module's initial state, which needs no storing.
      if (before === undefined || Object.is(before, after)) continue;
      record.set(after);
      changes++;
      // A hidden page may be gone before any timer fires.
      if (timer === undefined && isPageHidden()) void Promise.resolve().then(saveNow);
      timer ??= setTimeout(saveNow, COALESCE_MS);
    }
  }

  const attach: Persistence['attach'] = (runtime) => {
    if (typeof (Object(runtime) as { add?: unknown }).add !== 'function') {
      throw mistake(
        'a runtime',
        runtime,
        'For a composite, attach each member to a persistence of its own.',
      );
    }
    if (closed || detach)
      throw new Error('A persistence is attached once, before it is closed. Open another.');
    if (!stateTaken && Object.keys(stored).length) {
      throw new Error(
        'The stored state would be overwritten unread. Pass `preloadedState: saved.state` to createRuntime.',
      );
    }

    // Start-up actions may have changed a stored slice already. One that is absent wasn't dropped.
    changed(stored, { ...stored, ...(runtime.getState() as State) });
    const stopListening = onPageHidden(saveNow);
    detach = watchRuntime(runtime, {
      changed,
      ended() {
        stopListening();
        saveNow();
      },
    });
  };

  async function flush(): Promise<void> {
    const first = saveAll();
    const known = changes;
    // Called from a subscriber, it comes before the delivery of changes that are already reduced.
    await Promise.resolve();
    const results = await (changes === known ? first : saveAll());
    const failures = results.filter((failure) => failure !== undefined);
    if (failures.length) {
      throw new AggregateError(failures, failures.map(({ message }) => message).join('\n'));
    }
  }

  return {
    // `createRuntime` reads each slice of its `preloadedState`, which shows that this was passed.
    state: new Proxy(stored, {
      get(target, name): unknown {
        stateTaken = true;
        return Reflect.get(target, name);
      },
    }),
    attach,
    flush,
    close() {
      closed = true;
      detach?.();
      return flush();
    },
  };
}

function reporter(onError: PersistenceOptions['onError']): (report: PersistenceReport) => void {
  return (report) => {
    try {
      if (onError) onError(report);
      else console.error('epic-runtime/persist:', report.error);
    } catch (error) {
      console.error('epic-runtime/persist: onError threw.', error, report.error);
    }
  };
}
