import { useInsertionEffect, useMemo, useState, useSyncExternalStore } from 'react';
import { hydrate, type Runtime } from '../index.js';
import { arriving, expectSlices, sliceOf, type State } from '../inner.js';
import { processWide } from '../base/process-wide.js';
import { isEqual } from '../base/share-equal.js';
import { afterCommit, useEarlyEffect } from './commit-timing.js';
import { announce, withdraw } from './loading/announce.js';
import { stateSource } from './state-source.js';
import { useProvided, type Provided } from './use-provided.js';

const NEEDS_RUNTIME = 'useHydrate needs a runtime, and not a composite or a plain store,';

/**
 * One slice of a page. An entry stays the same object for as long as the page gives an equal slice.
 */
type Entry = readonly [name: string, slice: unknown];

/** What one component has given to one runtime. */
interface Page {
  readonly runtime: Runtime;
  readonly entries: readonly Entry[];
}

/** The entry that was last put under each name, by a runtime's `add`. */
const lastPutIn = /* @__PURE__ */ processWide('lastPut', new WeakMap<object, Map<string, Entry>>());

const noSubscription = () => (): void => undefined;

/**
 * Puts a server's slices into the runtime of a `Provider` that outlives the page, as `hydrate`
 * does. Hooks that are called after `useHydrate`, in this component and below, show the slices from
 * their first render on.
 *
 * @example
 * function PostPage({ slices }: { slices: object }) {
 *   useHydrate(slices);
 *   return <h1>{useModule(post).title}</h1>;
 * }
 */
export function useHydrate(slices: object): void {
  expectSlices(slices, 'useHydrate');
  const context = useProvided('add', NEEDS_RUNTIME);
  const runtime = context.store;
  const [shown, setShown] = useState<{ page?: Page }>({});
  const page = pageOf(runtime, slices, shown.page);
  const isHydrating = useSyncExternalStore(
    noSubscription,
    () => false,
    () => true,
  );

  // React may throw this render away, or keep the last page on show while it waits. So the runtime
  // changes only in the commit, and until then the hooks read a preview.
  if (page !== shown.page) {
    const changed = page.entries.filter((entry) => !shown.page?.entries.includes(entry));
    if (isHydrating) previewOnServer(context, changed);
    else previewInBrowser(runtime, changed);
  }
  // If React pauses this render, the preview ends. This snapshot then changes, which makes React
  // render again without a pause.
  const preview = (): unknown => stateSource(runtime).getState;
  useSyncExternalStore(noSubscription, preview, () => undefined);

  const put = useMemo(() => () => putPage(page), [page]);
  // A child's layout effect may dispatch, and the slices have to be in by then, or they would wipe
  // out that action's changes.
  useInsertionEffect(() => announce(runtime, put), [runtime, put]);
  useEarlyEffect(() => {
    withdraw(runtime, put);
    put();
    // A state update in a layout effect makes React run ordinary effects before the browser paints.
    // `useSelector` gets no preview, and finds the new slices in such an effect.
    setShown({ page });
  }, [runtime, page, put]);
}

/**
 * The page that has these slices. Returns `old` itself if `old` has an equal slice for each of
 * them.
 */
function pageOf(runtime: Runtime, slices: State, old: Page | undefined): Page {
  const known = old?.runtime === runtime ? old.entries : [];
  const entries = Object.entries(slices)
    .filter(([, slice]) => slice !== undefined)
    .map(
      (entry) =>
        known.find(([name, slice]) => name === entry[0] && isEqual(slice, entry[1])) ?? entry,
    );
  const isSame = old?.runtime === runtime && entries.every((entry) => known.includes(entry));
  return isSame ? old : { runtime, entries };
}

/**
 * Puts the page's slices that aren't in the runtime yet. So an effect that runs again keeps the
 * user's changes, unless another page has put the same slice meanwhile, as when an `<Activity>` hid
 * this page.
 */
function putPage({ runtime, entries }: Page): void {
  const lastPut = lastPutIn.get(runtime.add) ?? new Map<string, Entry>();
  lastPutIn.set(runtime.add, lastPut);
  const due = entries.filter((entry) => lastPut.get(entry[0]) !== entry);
  stateSource(runtime).getState = runtime.getState;
  hydrate(runtime, Object.fromEntries(due));
  for (const entry of due) lastPut.set(entry[0], entry);
}

/** Shows the entries to the hooks until React commits or pauses. */
function previewInBrowser(runtime: Runtime, entries: readonly Entry[]): void {
  const source = stateSource(runtime);
  source.getState = withEntries(source.getState, entries);
  afterCommit(() => (source.getState = runtime.getState));
}

/**
 * Adds the entries to the server's state for good, since parts of the page may be streamed and
 * hydrated much later. `useSelector` reads the same `getServerState`, so it gets the slices too.
 */
function previewOnServer(context: Provided, entries: readonly Entry[]): void {
  context.getServerState = withEntries(context.getServerState ?? context.store.getState, entries);
}

/**
 * Wraps `getState` to add the entries. The result is the same object for as long as the state is
 * the same.
 */
function withEntries(getState: () => unknown, entries: readonly Entry[]): () => unknown {
  let last: [state: unknown, preview: State] | undefined;
  return () => {
    const state = getState() as State;
    if (!last || last[0] !== state) {
      const slices = entries.map(([name, slice]): Entry => [
        name,
        arriving(slice, sliceOf(state, name)),
      ]);
      last = [state, { ...state, ...Object.fromEntries(slices) }];
    }
    return last[1];
  };
}
