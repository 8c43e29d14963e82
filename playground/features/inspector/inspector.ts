import {
  createRuntime,
  defineModule,
  defineReducer,
  type Composite,
  type Runtime,
  type TraceEntry,
} from 'epic-runtime';
import {
  auditTime,
  buffer,
  connect,
  filter,
  map,
  pairwise,
  startWith,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import { createAction } from 'typesafe-actions';
import { stateChanges, type Change } from './state-changes';

export const MOST_KEPT = 300;
/** Entries reach the page in batches, so that a burst costs ten renders a second and no more. */
export const BATCH_MS = 100;

export interface Observed extends TraceEntry {
  readonly changes: readonly Change[];
}

export const observed = createAction('inspector/observed')<readonly Observed[]>();
export const selected = createAction('inspector/selected')<Observed>();
export const pauseToggled = createAction('inspector/pauseToggled')();
export const filtered = createAction('inspector/filtered')<string>();
export const cleared = createAction('inspector/cleared')();

interface InspectorState {
  readonly entries: readonly Observed[];
  /** Held here, so that it stays on show after the history has moved past it. */
  readonly selection: Observed | null;
  readonly paused: boolean;
  readonly filter: string;
}

export const inspector = defineModule({
  name: 'inspector',
  reducer: defineReducer<InspectorState>({
    entries: [],
    selection: null,
    paused: false,
    filter: '',
  })
    .handleAction(observed, (state, { payload }) => ({
      ...state,
      entries: [...state.entries, ...payload].slice(-MOST_KEPT),
    }))
    .handleAction(selected, (state, { payload }) => ({ ...state, selection: payload }))
    .handleAction(pauseToggled, (state) => ({ ...state, paused: !state.paused }))
    .handleAction(filtered, (state, { payload }) => ({ ...state, filter: payload }))
    .handleAction(cleared, (state) => ({ ...state, entries: [], selection: null })),
  epic: (_action$, state$, { observed$ }: { observed$: Observable<Observed> }) =>
    observed$.pipe(
      filter(() => !state$.value.inspector.paused),
      connect((entry$) => entry$.pipe(buffer(entry$.pipe(auditTime(BATCH_MS))))),
      map((batch) => observed(batch)),
    ),
});

type Slices = Readonly<Record<string, unknown>>;

/** A runtime of its own: inside the app, its actions would be traced in turn. */
export function createInspector(app: Pick<Composite<Slices>, 'state$' | 'trace$'>): Runtime {
  // `state$` emits before `trace$`, so the last two states lie on either side of a traced change.
  const lastTwo$ = app.state$.pipe(startWith<Slices>({}), pairwise());
  const observed$ = app.trace$.pipe(
    withLatestFrom(lastTwo$, (entry, [before, after]) => ({
      ...entry,
      changes: entry.changed.flatMap((name) => stateChanges(name, before[name], after[name])),
    })),
  );
  return createRuntime({ modules: [inspector], dependencies: { observed$ }, devTools: false });
}
