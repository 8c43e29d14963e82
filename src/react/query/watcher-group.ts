import type { QueryConnection } from '../../query/query-connection.js';
import type { QueryEntry } from '../../query/query-types.js';
import { afterCommit } from '../commit-timing.js';
import type { Snapshots } from '../module-binding.js';
import { entryWatcher, type EntryWatcher } from './entry-watcher.js';

/** One component's view of several entries: what `useSyncExternalStore` takes. */
interface GroupView {
  readonly subscribe: (listener: () => void) => () => void;
  readonly read: () => readonly QueryEntry[];
  readonly readOnServer: () => readonly QueryEntry[];
}

/** Makes a view for each list of keys that one component has. A key that stays in the list stays watched. */
export function watcherGroup(
  connection: QueryConnection,
  slices: Snapshots,
): (keys: readonly (string | null)[]) => GroupView {
  const watching = new Map<
    EntryWatcher,
    { readonly key: string | null; readonly stop: () => void }
  >();
  let subscribed:
    { readonly watchers: ReadonlySet<EntryWatcher>; readonly listener: () => void } | undefined;

  function stopOthers(): void {
    for (const [watcher, { stop }] of watching) {
      if (!subscribed?.watchers.has(watcher) && watching.delete(watcher)) stop();
    }
  }

  return (keys) => {
    const byKey = new Map([...watching].map(([watcher, { key }]) => [key, watcher]));
    const watchers = keys.map((key) => {
      if (!byKey.has(key))
        byKey.set(key, entryWatcher(connection, slices, key ?? undefined, undefined, false));
      return byKey.get(key) as EntryWatcher;
    });
    let shown: readonly QueryEntry[] = [];
    const reader = (how: 'read' | 'readOnServer') => (): readonly QueryEntry[] => {
      const entries = watchers.map((watcher) => watcher[how](undefined));
      return entries.every((entry, at) => entry === shown[at]) ? shown : (shown = entries);
    };

    return {
      read: reader('read'),
      readOnServer: reader('readOnServer'),
      subscribe(listener) {
        // Each new watch changes its entry. React needn't read the whole list for each of those.
        subscribed = undefined;
        watchers.forEach((watcher, at) => {
          if (watching.has(watcher)) return;
          watching.set(watcher, {
            key: keys[at] ?? null,
            stop: watcher.subscribe(() => subscribed?.listener()),
          });
        });
        subscribed = { watchers: new Set(watchers), listener };
        stopOthers();
        listener();
        return () => {
          subscribed = undefined;
          // React ends one list's subscription just before it begins the next.
          afterCommit(stopOthers);
        };
      },
    };
  };
}
