import { KERNEL, type Kernel } from '../kernel/kernel.js';
import { valueAt } from '../kernel/key.js';
import { mistake } from '../base/mistake.js';
import { InspectedStore } from './inspected-store.js';
import type { Inspection, Inspector } from './inspection-types.js';
import { kernelOf, MEMBERS } from '../composite/member.js';

export type * from './inspection-types.js';

/** Throws unless `store` can be inspected. */
export function expectInspectable(store: unknown): void {
  if (valueAt(store, KERNEL)) return;
  throw mistake(
    'a runtime or a composite to inspect',
    store,
    'Pass what createRuntime or composeRuntimes returned. A plain Redux store can be a member of a composite.',
  );
}

/** The inspector's one way into the core: it follows a runtime, or a composite and all below it. */
export function inspect(store: object, inspector: Inspector): Inspection {
  const top = valueAt(store, KERNEL) as Kernel;
  const stores = new Map<Kernel, InspectedStore>();
  const undo: (() => void)[] = [];

  /** The members of a disposed composite run on, but are no longer part of what is inspected. */
  function dropDetached(): void {
    const attached = kernelsFrom(top);
    for (const [kernel, inspected] of stores) {
      if (attached.has(kernel)) continue;
      stores.delete(kernel);
      inspected.stop();
    }
  }

  for (const [kernel, name] of kernelsFrom(top)) {
    stores.set(kernel, new InspectedStore(kernel, name, inspector));
    undo.push(kernel.disposers.add(dropDetached));
  }

  return {
    survey() {
      for (const each of stores.values()) each.tellOfThrow();
      const live = [...stores].filter(([kernel]) => !kernel.disposed).map(([, each]) => each);
      return {
        modules: live.flatMap(({ modules }) => modules),
        epics: live.flatMap(({ epics }) => epics),
        streams: live.flatMap(({ streams }) => streams),
        queryEntries: live.flatMap(({ queryEntries }) => queryEntries),
        writes: live.flatMap(({ writes }) => writes),
        states: live.flatMap(({ states }) => states),
        disposed: top.disposed,
      };
    },
    stop() {
      for (const each of undo.splice(0)) each();
      for (const each of stores.values()) each.stop();
      stores.clear();
    },
  };
}

/** A kernel and all below it, each once, under the shortest path of keys that leads to it. */
function kernelsFrom(top: Kernel): Map<Kernel, string> {
  const found = new Map([[top, '']]);
  for (const [kernel, path] of found) {
    if (kernel.disposed) continue;
    for (const [key, member] of kernel.feature(MEMBERS) ?? []) {
      const below = kernelOf(member);
      if (!found.has(below)) found.set(below, path ? `${path}.${key}` : key);
    }
  }
  return found;
}
