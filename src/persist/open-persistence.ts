import { sliceAccess, type State } from '../inner.js';
import { mistake } from '../base/mistake.js';
import { checkOptions } from './check-options.js';
import type { OpenPersistence, Persistence, PersistenceOptions } from './persist-types.js';
import { Saver } from './saver.js';
import { createStoredState } from './slice/stored-state.js';

async function open(options: PersistenceOptions): Promise<Persistence> {
  checkOptions(options);
  const saver = new Saver(options);
  const stored = await saver.open();
  let isStateUnread = Object.keys(stored).length > 0;

  const attach: Persistence['attach'] = (runtime) => {
    const access = sliceAccess(Object(runtime) as object);
    if (!access) {
      throw mistake(
        'a runtime',
        runtime,
        'For a composite, attach each member to a persistence of its own.',
      );
    }
    if (!saver.canAttach) {
      throw new Error('A persistence is attached once, before it is closed. Open another.');
    }
    if (isStateUnread) {
      throw new Error(
        'The stored state would be overwritten unread. Pass `preloadedState: saved.state` to createRuntime.',
      );
    }
    saver.attach(access, runtime.getState() as State);
  };

  async function flush(andStop: boolean): Promise<void> {
    const failures = await saver.flush(andStop);
    if (failures.length) {
      throw new AggregateError(failures, failures.map(({ message }) => message).join('\n'));
    }
  }

  return {
    state: createStoredState(stored, () => (isStateUnread = false)),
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
 * @example
 * const saved = await openPersistence({ storage: () => localStorage, prefix: 'app', slices: { todos: { version: 1 } } });
 * const runtime = createRuntime({ modules, preloadedState: saved.state });
 * saved.attach(runtime);
 */
// The cast gives the one implementation its signatures, which differ only in what they check.
export const openPersistence = /* @__PURE__ */ Object.assign(open, {
  withTypes: () => open,
}) as OpenPersistence;
