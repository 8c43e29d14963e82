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

/**
 * Returns a function that makes a view of one component's list of keys. A key that is also in the
 * next list stays watched.
 */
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
        // Each new watch changes its entry. React is told once, below, and not once for each watch.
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
          // React ends the old list's subscription just before it begins the new list's, so wait to
          // see which keys stay.
          afterCommit(stopOthers);
        };
      },
    };
  };
}
