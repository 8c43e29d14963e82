/** @jest-environment jsdom */
// React runs a child's layout effect with no word to its parent's hooks, when an Activity reveals a
// memoised parent, and when a ViewTransition has held the layout effects back.
import { act as inReact } from '@testing-library/react';
import {
  createEffect,
  createRuntime,
  defineModule,
  defineReducer,
  defineRequest,
  epicPosition,
  ofType,
  type Runtime,
} from 'epic-runtime';
import { useEffectListener, useModule } from 'epic-runtime/react';
import { Activity, useLayoutEffect, type ReactNode } from 'react';
import { ignoreElements, map, tap } from 'rxjs';
import { act, collectTypes, counter } from '../support/fixtures';
import { tableSizes } from '../support/internals';
import { expectNoWarnings, settle, setUp } from './set-up';

expectNoWarnings();

let heard: string[];
beforeEach(() => void (heard = []));

const toast = createEffect('toast')<string>();
const load = defineRequest({ name: 'load', work: (id: number) => Promise.resolve(id) });
const page = defineModule({
  name: 'page',
  requires: [load],
  reducer: defineReducer({ opened: 0, answered: 0 })
    .handleAction('opened', (slice) => ({ ...slice, opened: slice.opened + 1 }))
    .handleAction('answered', (slice) => ({ ...slice, answered: slice.opened })),
  middleware: [
    () => (next) => (action) => {
      heard.push((action as { type: string }).type);
      return next(action);
    },
  ],
  epic: (action$) =>
    action$.pipe(
      ofType('opened'),
      map(() => act('answered')),
    ),
});

function OnLayout({ run }: { run: () => unknown }) {
  useLayoutEffect(() => void run(), [run]);
  return null;
}

function Page({ run }: { run: () => unknown }) {
  const { opened, answered } = useModule(page);
  useEffectListener(toast, ({ payload }) => heard.push(payload));
  return [`${opened} ${answered}`, <OnLayout key="child" run={run} />];
}

/** A tab that was rendered while hidden, and whose elements never change. */
async function hiddenTab(runtime: Runtime, run: () => unknown, strict = false) {
  const view = setUp(runtime, { strict });
  const content = <Page run={run} />;
  const tab = (mode: 'visible' | 'hidden'): ReactNode => <Activity mode={mode}>{content}</Activity>;
  await view.show(tab('hidden'));
  return {
    ...view,
    tab,
    reveal: () => view.show(tab('visible')),
    hide: () => view.show(tab('hidden')),
  };
}

// These specs also run on React 18, which has no Activity.
((Activity as unknown) ? describe : describe.skip)("a child's action in a memoised tab", () => {
  it.each([
    ['', []],
    [', with epicPosition', [epicPosition]],
  ])('reaches the middleware, reducer and epic on each reveal%s', async (_, middleware) => {
    const runtime = createRuntime({ modules: [], middleware });
    const { reveal, hide, container } = await hiddenTab(runtime, () =>
      runtime.dispatch(act('opened')),
    );
    for (const step of [reveal, hide, reveal]) await step();
    expect([container.textContent, heard]).toEqual([
      '2 2',
      ['opened', 'answered', 'opened', 'answered'],
    ]);
  });

  it('reaches its epics in the order in which they subscribed, routed or not', async () => {
    const note = (name: string) =>
      tap<{ type: string }>(({ type }) => heard.push(`${name} ${type}`));
    const both = defineModule({
      name: 'both',
      epics: {
        routed: (action$) => action$.pipe(ofType('asked'), note('routed'), ignoreElements()),
        unrouted: (action$) => action$.pipe(note('unrouted'), ignoreElements()),
      },
    });
    const runtime = createRuntime({ modules: [] });
    const ask = () => runtime.dispatch(act('asked'));
    function Both() {
      useModule(both);
      return <OnLayout run={ask} />;
    }
    const view = setUp(runtime, { strict: false });
    const content = <Both />;
    for (const mode of ['hidden', 'visible'] as const)
      await view.show(<Activity mode={mode}>{content}</Activity>);
    expect(heard).toEqual(['routed asked', 'unrouted asked']);
  });

  it('reaches the rest of the runtime once', async () => {
    const seen: unknown[] = [];
    const runtime = createRuntime({
      modules: [counter('others', 'opened')],
      middleware: [() => (next) => (action) => (seen.push(action), next(action))],
    });
    const types = collectTypes(runtime.action$);
    await (await hiddenTab(runtime, () => runtime.dispatch(act('opened')))).reveal();
    expect([runtime.getState().others, types, seen.length]).toEqual([1, ['opened', 'answered'], 2]);
  });

  it('counts as often as StrictMode runs its effect', async () => {
    const runtime = createRuntime({ modules: [] });
    const run = jest.fn(() => runtime.dispatch(act('opened')));
    const { reveal, container } = await hiddenTab(runtime, run, true);
    await reveal();
    expect(container.textContent).toBe(`${run.mock.calls.length} ${run.mock.calls.length}`);
  });

  it('is served if it is a request, and gives its caller the result', async () => {
    const runtime = createRuntime({ modules: [] });
    const statuses: string[] = [];
    runtime.select(load).subscribe(({ status }) => statuses.push(status));
    let result: Promise<number> | undefined;
    await (await hiddenTab(runtime, () => (result = runtime.request(load, 7)))).reveal();
    expect([await result, statuses]).toEqual([7, ['idle', 'pending', 'success']]);
  });

  it('meets its condition with the state from before it, and is skipped if that says no', async () => {
    const work = jest.fn(() => Promise.resolve(1));
    const once = defineRequest({
      name: 'once',
      work,
      condition: (_, state) => state.once.status === 'idle',
    });
    const runtime = createRuntime({ modules: [] });
    const endings: unknown[] = [];
    const ask = () =>
      runtime
        .request(once)
        .then(endings.push.bind(endings), (error: unknown) => endings.push((error as Error).name));
    const Once = () => [useModule(once).status, <OnLayout key="child" run={ask} />];
    const content = <Once />;
    const { show, container } = setUp(runtime, { strict: false });
    for (const mode of ['hidden', 'visible', 'hidden', 'visible'] as const)
      await show(<Activity mode={mode}>{content}</Activity>);
    expect([container.textContent, endings, work.mock.calls.length]).toEqual([
      'success',
      [1, 'AbortError'],
      1,
    ]);
  });

  it('is aborted by a cancel that follows it', async () => {
    const runtime = createRuntime({ modules: [] });
    const types = collectTypes(runtime.action$);
    const run = () => [load.request(1), load.cancel()].map(runtime.dispatch);
    await (await hiddenTab(runtime, run)).reveal();
    expect(types).toEqual(['load/request', 'load/cancel', 'load/aborted']);
  });

  it("reaches the parent's listener if it is an effect", async () => {
    const runtime = createRuntime({ modules: [] });
    await (await hiddenTab(runtime, () => runtime.dispatch(toast('hello')))).reveal();
    expect(heard.sort()).toEqual(['hello', 'toast']);
  });

  it('is the only one that the module gets: none from while it was hidden', async () => {
    const runtime = createRuntime({ modules: [] });
    const { reveal, container } = await hiddenTab(runtime, () => undefined);
    await settle(() => [act('opened'), toast('hidden')].map(runtime.dispatch));
    await reveal();
    expect([container.textContent, heard]).toEqual(['0 0', []]);
  });

  it('never comes from before a reset', async () => {
    const runtime = createRuntime({ modules: [], resetOn: ['signedOut'] });
    const { reveal, container } = await hiddenTab(runtime, () =>
      [act('opened'), act('signedOut')].map(runtime.dispatch),
    );
    await reveal();
    expect(container.textContent).toBe('0 0');
  });

  it("isn't given again to a module that had it just before its release", async () => {
    const runtime = createRuntime({ modules: [] });
    const { reveal, rerender, tab, container } = await hiddenTab(runtime, () => undefined);
    await reveal();
    rerender(tab('hidden'));
    // This comes after the release, and before the record is cleared.
    const revealed = Promise.resolve().then(() => rerender(tab('visible')));
    inReact(() => void runtime.dispatch(act('opened')));
    await revealed;
    expect(container.textContent).toBe('1 1');
  });

  it('has a reducer that throws on it reported, and leaves nothing behind', async () => {
    const onError = jest.fn();
    const broken = defineModule({
      name: 'broken',
      reducer: defineReducer(0).handleAction('opened', () => {
        throw new Error('Broken');
      }),
    });
    const runtime = createRuntime({ modules: [], onError });
    const open = () => runtime.dispatch(act('opened'));
    const Broken = () => [useModule(broken), <OnLayout key="child" run={open} />];
    const content = <Broken />;
    const { show } = setUp(runtime, { strict: false });
    const before = tableSizes(runtime);
    for (const mode of ['hidden', 'visible', 'hidden'] as const)
      await show(<Activity mode={mode}>{content}</Activity>);
    await show(null);
    expect([onError.mock.calls.length, tableSizes(runtime)]).toEqual([1, before]);
  });
});
