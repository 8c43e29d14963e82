import {
  composeRuntimes,
  createRuntime,
  type Composite,
  type ErrorReport,
  type Runtime,
} from 'epic-runtime';
import { mountInspector } from 'epic-runtime/inspector';
import { openPersistence } from 'epic-runtime/persist';
import { detail } from '../features/detail/detail';
import { faults } from '../features/faults/faults';
import { favourites } from '../features/favourites/favourites';
import { createNavigation } from '../features/navigation/navigation';
import { notes } from '../features/notes/notes';
import { refused } from '../features/notes/refused';
import { outbox } from '../features/notes/writes';
import { recent, rememberVisits } from '../features/recent/recent';
import { scan } from '../features/scan/scan';
import { search } from '../features/search/search';
import { toast } from '../features/toasts/toasts';
import { api } from './api-client';

export interface Stores {
  readonly explorer: Runtime;
  readonly navigation: Runtime;
  /** The element that the inspector is mounted in. */
  readonly inspector: Element;
  readonly app: Composite;
}

function parseNames(data: unknown): string[] {
  if (Array.isArray(data) && data.every((name) => typeof name === 'string')) return data;
  throw new Error('Expected a list of package names.');
}

/** Wires the stores together. The socket's module isn't here: the notes on show load it. */
export async function createStores(): Promise<Stores> {
  const saved = await openPersistence({
    // A function, because a browser that forbids storage throws at the mere mention of it.
    storage: () => localStorage,
    sync: true,
    prefix: 'explorer',
    slices: {
      favourites: { version: 1, parse: parseNames },
      recent: { version: 1, parse: parseNames },
      faults: { version: 1 },
      detail: { version: 1 },
      notes: { version: 1 },
      serverIds: { version: 1 },
      refused: { version: 1 },
    },
    outbox,
    onError: ({ error }) => console.warn(error.message),
  });

  const explorer = createRuntime({
    modules: [faults, favourites, recent, detail, notes, refused, search, scan],
    dependencies: { api },
    preloadedState: saved.state,
  });
  saved.attach(explorer);
  const navigation = createNavigation(window);

  const app = composeRuntimes(
    { explorer, navigation },
    {
      project: (states) => ({ ...states.navigation, ...states.explorer }),
      epics: { rememberVisits },
      onError: (report) => explorer.dispatch(toast({ kind: 'error', text: describe(report) })),
    },
  );
  const inspector = document.createElement('div');
  mountInspector(app, { container: inspector });
  return { explorer, navigation, inspector, app };
}

function describe({ error, phase, module, epic, stopped }: ErrorReport): string {
  const reason = error instanceof Error ? error.message : String(error);
  if (phase !== 'epic') return `Something failed (${phase}): ${reason}`;
  if (module === outbox.name)
    return "The server can't take your notes now. They are kept, and will be sent.";
  return `The epic ${module ?? 'app'}.${epic ?? ''} threw "${reason}" and ${stopped ? 'is stopped' : 'was restarted'}. The rest lives on.`;
}
