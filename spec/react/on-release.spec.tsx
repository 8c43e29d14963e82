/** @jest-environment jsdom */
import { createRuntime, defineModule, defineReducer, defineRequest } from 'epic-runtime';
import { useModule, useRequest } from 'epic-runtime/react';
import { Activity, Suspense, useEffect, useId, useMemo, type ReactNode } from 'react';
import { useDispatch } from 'react-redux';
import type { Action } from 'redux';
import { Observable } from 'rxjs';
import { act } from '../support/fixtures';
import { deferred } from '../support/http-server';
import { tableSizes } from '../support/internals';
import { expectNoWarnings, settle, setUp, Stuck } from './set-up';

expectNoWarnings();

let log: string[];
beforeEach(() => void (log = []));

/** Each call gives a new version of one module, as Fast Refresh does. */
function createCount(onRelease: 'stop' | 'stay' | 'forget', step = 1) {
  return defineModule({
    name: 'count',
    onRelease,
    reducer: defineReducer(0).handleAction('added', (count) => count + step),
    epic: () =>
      new Observable<Action>(() => {
        log.push(`start ${step}`);
        return () => log.push(`stop ${step}`);
      }),
  });
}

const Count = ({ module }: { module: ReturnType<typeof createCount> }) => useModule(module);

// These specs also run on React 18, which has no Activity.
const withActivity = (Activity as unknown) ? it : it.skip;

describe.each([
  { onRelease: 'stop', away: { count: 1 }, back: '1', epic: ['start 1', 'stop 1', 'start 1'] },
  { onRelease: 'stay', away: { count: 2 }, back: '2', epic: ['start 1'] },
  { onRelease: 'forget', away: {}, back: '0', epic: ['start 1', 'stop 1', 'start 1'] },
] as const)('onRelease: $onRelease, under StrictMode', ({ onRelease, away, back, epic }) => {
  const module = createCount(onRelease);
  const count = <Count module={module} />;

  /** Shows three trees, with an action after each of the first two. */
  async function visit(...trees: [ReactNode, ReactNode, ReactNode]) {
    const runtime = createRuntime({ modules: [] });
    const { show, container } = setUp(runtime);
    for (const tree of trees.slice(0, 2)) {
      await show(tree);
      await settle(() => runtime.dispatch(act('added')));
    }
    const state = runtime.getState();
    await show(trees[2]);
    return [state, container.textContent, log];
  }

  it('takes effect on unmount', async () => {
    expect(await visit(count, null, count)).toEqual([away, back, epic]);
  });

  withActivity('takes effect while an Activity hides the component', async () => {
    const tab = (mode: 'visible' | 'hidden') => <Activity mode={mode}>{count}</Activity>;
    expect(await visit(tab('visible'), tab('hidden'), tab('visible'))).toEqual([away, back, epic]);
  });

  it("doesn't take effect while Suspense hides the component", async () => {
    const page = (other: ReactNode) => (
      <Suspense>
        {count}
        {other}
      </Suspense>
    );
    const seen = await visit(page(null), page(<Stuck />), page(null));
    expect(seen).toEqual([{ count: 2 }, '2', ['start 1']]);
  });

  it.each([
    ['in the same component', 'a'],
    ['in a component that is mounted anew', 'b'],
  ])('keeps the state for a new version %s', async (_, key) => {
    const edited = <Count key={key} module={createCount(onRelease, 10)} />;
    const seen = await visit(<Count key="a" module={module} />, edited, edited);
    expect(seen).toEqual([{ count: 11 }, '11', ['start 1', 'stop 1', 'start 10']]);
  });

  it('takes a version that was edited while no component showed it', async () => {
    const seen = await visit(count, null, <Count module={createCount(onRelease, 10)} />);
    expect(seen).toEqual([away, back, ['start 1', 'stop 1', 'start 10']]);
  });
});

describe("a widget's own copy of a module", () => {
  function createList(name: string) {
    const load = defineRequest({ name: `${name}/load`, work: () => Promise.resolve(['item']) });
    const list = defineModule({
      name,
      requires: [load],
      reducer: defineReducer<string[]>([]).handleAction(load.success, (_, { payload }) => payload),
      onRelease: 'forget',
    });
    return { list, load };
  }

  function Widget() {
    const id = useId();
    const { list, load } = useMemo(() => createList(id), [id]);
    const dispatch = useDispatch();
    useEffect(() => void dispatch(load.request()), [dispatch, load]);
    return useModule(list).length;
  }

  it('leaves neither its slice nor the status of its request, and spares the other widget', async () => {
    const runtime = createRuntime({ modules: [] });
    const { show, container } = setUp(runtime);
    const before = tableSizes(runtime);
    await show([<Widget key="a" />, <Widget key="b" />]);
    await show([<Widget key="b" />]);
    expect([container.textContent, Object.keys(runtime.getState()).length]).toEqual(['1', 2]);
    await show(null);
    expect([runtime.getState(), tableSizes(runtime)]).toEqual([{}, before]);
  });
});

describe('a dialog that is opened again', () => {
  function setUpDialog(onRelease: 'stop' | 'forget') {
    const reply = deferred<string>();
    const save = defineRequest({
      name: 'save',
      onRelease,
      work: async () => {
        throw new Error(await reply.promise);
      },
    });
    function Dialog() {
      const [send, { status, error }] = useRequest(save);
      const dispatch = useDispatch();
      useEffect(() => {
        if (onRelease === 'stop') return () => void dispatch(save.clear());
        return undefined;
      }, [dispatch]);
      return <button onClick={() => void send()}>{error?.message ?? status}</button>;
    }
    const view = setUp();
    return {
      ...view,
      open: () => view.show(<Dialog />),
      submit: () => settle(() => view.getByRole('button').click()),
      fail: () => settle(() => reply.resolve('Name taken')),
    };
  }

  describe.each([
    ['clear in its clean-up', 'stop'],
    ["onRelease: 'forget'", 'forget'],
  ] as const)('with %s', (_, onRelease) => {
    it("doesn't show the old failure", async () => {
      const { open, submit, fail, show, container } = setUpDialog(onRelease);
      for (const step of [open, submit, fail]) await step();
      expect(container.textContent).toBe('Name taken');
      await show(null);
      await open();
      expect(container.textContent).toBe('idle');
    });

    it('shows a save that is still pending, and then its failure', async () => {
      const { open, submit, fail, show, container } = setUpDialog(onRelease);
      for (const step of [open, submit, () => show(null), open]) await step();
      expect(container.textContent).toBe('pending');
      await fail();
      expect(container.textContent).toBe('Name taken');
    });
  });

  it("with onRelease: 'forget', doesn't show a failure that came while it was closed", async () => {
    const { open, submit, fail, show, container } = setUpDialog('forget');
    for (const step of [open, submit, () => show(null), fail, open]) await step();
    expect(container.textContent).toBe('idle');
  });
});
