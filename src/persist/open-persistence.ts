import { sliceAccess } from '../inner.js';
import { mistake } from '../base/mistake.js';
import { processWide } from '../base/process-wide.js';
import { nextInSequence } from '../base/sequence.js';
import { checkOptions } from './check-options.js';
import type { OpenPersistence, Persistence, PersistenceOptions } from './persist-types.js';
import { Saver } from './saver.js';
import { createStoredState } from './slice/stored-state.js';

/** For each runtime, the prefix of its last persistence to be closed. */
const closedPrefixes = /* @__PURE__ */ processWide('closedPrefixes', new WeakMap<object, string>());

async function open(options: PersistenceOptions): Promise<Persistence> {
  checkOptions(options);
  const { prefix } = options;
  const openedAt = nextInSequence();
  const saver = new Saver(options);
  const stored = await saver.open();
  const namesRead: string[] = [];
  let attached: object | undefined;

  const attach: Persistence['attach'] = (runtime) => {
    const access = sliceAccess(Object(runtime) as object);
    if (!access) {
      throw mistake(
        'a runtime',
        runtime,
        'For a composite, attach each member to a persistence of its own.',
      );
    }
    if (saver.phase === 'attached' && runtime === attached) return;
    if (saver.phase !== 'open') {
      throw new Error(
        'A persistence is attached to one runtime, before it is closed. Open another.',
      );
    }
    const { createdAt, preloaded, resetAt } = access.past();
    const isNew = createdAt > openedAt;
    // An app that moves a runtime from one user's prefix to the next resets it to drop the first
    // user's state. That reset mustn't remove the next user's records.
    const isSwitching = !isNew && (closedPrefixes.get(runtime) ?? prefix) !== prefix;
    attached = runtime;
    const taken = namesRead.filter((name) => isNew && preloaded.includes(name));
    saver.attach(runtime, access, taken, resetAt > openedAt && !isSwitching);
  };

  async function flush(andStop: boolean): Promise<void> {
    if (andStop && attached) closedPrefixes.set(attached, prefix);
    const failures = await saver.flush(andStop);
    if (failures.length) {
      throw new AggregateError(failures, failures.map(({ message }) => message).join('\n'));
    }
  }

  return {
    state: createStoredState(stored, (name) => namesRead.push(name)),
    attach,
    flush: () => flush(false),
    close: () => flush(true),
  };
}

/**
 * Reads the stored slices, and then saves their changes, also beside other tabs. A record that can't
 * be used is reported and kept. `openPersistence.withTypes<State>()` checks the options against the
 * app's state.
 *
 * @function
 * @example
 * const saved = await openPersistence({ storage: () => localStorage, prefix: 'app', slices: { todos: { version: 1 } } });
 * const runtime = createRuntime({ modules, preloadedState: saved.state });
 * saved.attach(runtime);
 */
// The cast gives the one implementation its signatures, which differ only in what they check.
export const openPersistence = /* @__PURE__ */ Object.assign(open, {
  withTypes: () => open,
}) as OpenPersistence;
