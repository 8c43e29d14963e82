/** @jest-environment jsdom */
import { createRuntime, defineModule, defineReducer, type Runtime } from 'epic-runtime';
import { openPersistence } from 'epic-runtime/persist';
import { useModule } from 'epic-runtime/react';
import { Activity, useEffect, useLayoutEffect, useState } from 'react';
import { Provider } from 'react-redux';
import { combineReducers } from 'redux';
import { expectNoWarnings, hydrate, setUp } from './set-up';

expectNoWarnings();

const table = defineModule({
  name: 'table',
  reducer: defineReducer({ sort: 'name', rows: [1] }).handleAction('reversed', (slice) => ({
    ...slice,
    sort: `-${slice.sort}`,
  })),
});

let texts: Map<string, string>;
let rendered: Set<string>;
let saved: Awaited<ReturnType<typeof open>>;
beforeEach(async () => {
  rendered = new Set();
  saved = await open();
});
afterEach(() => saved.close());

function open() {
  texts = new Map([['app:table', '{"format":1,"version":1,"data":{"sort":"date"}}']]);
  return openPersistence({
    storage: {
      getItem: (key: string) => texts.get(key) ?? null,
      setItem: (key: string, text: string) => void texts.set(key, text),
      removeItem: (key: string) => void texts.delete(key),
    },
    prefix: 'app',
    slices: { table: { version: 1, pick: ({ sort }: { sort: string }) => ({ sort }) } },
  });
}

function Table() {
  const { sort, rows } = useModule(table);
  const text = `${rows.length} by ${sort}`;
  useEffect(() => void rendered.add(text));
  return text;
}

describe.each([
  ['modules', (): Runtime => createRuntime({ modules: [], preloadedState: saved.state })],
  [
    'a root reducer',
    (): Runtime => {
      // combineReducers warns of the key that it doesn't know.
      const warn = jest.spyOn(console, 'error').mockImplementationOnce(() => undefined);
      const reducer = combineReducers({ own: () => 0 });
      const runtime = createRuntime({ reducer, preloadedState: saved.state });
      warn.mockReset();
      return runtime;
    },
  ],
])('a slice that is stored in part, in a runtime of %s', (_, create) => {
  it('is whole in the first render, before its module has loaded', async () => {
    const runtime = create();
    saved.attach(runtime);
    await setUp(runtime).show(<Table />);
    expect([...rendered]).toEqual(['1 by date']);
  });

  it('is whole for select too', () => {
    const slices: unknown[] = [];
    create()
      .select(table)
      .subscribe((slice) => slices.push(slice));
    expect(slices).toEqual([{ sort: 'date', rows: [1] }]);
  });
});

it("a provider attaches in an effect, and shows the server's markup and then the stored slice", async () => {
  const serverState = {};
  function App({ preloadedState }: { preloadedState: object }) {
    const [runtime] = useState(() => createRuntime({ modules: [], preloadedState }));
    useEffect(() => saved.attach(runtime), [runtime]);
    return (
      <Provider store={runtime} serverState={serverState}>
        <Table />
      </Provider>
    );
  }
  const { served, container, mismatches, unmount } = await hydrate(
    <App preloadedState={{}} />,
    <App preloadedState={saved.state} />,
  );
  expect([served, container.textContent, mismatches]).toEqual(['1 by name', '1 by date', []]);
  await unmount();
});

// These specs also run on React 18, which has no Activity.
((Activity as unknown) ? it : it.skip)(
  'an action that a module catches up on is saved',
  async () => {
    const runtime = createRuntime({ modules: [], preloadedState: saved.state });
    saved.attach(runtime);
    function Reverse() {
      useLayoutEffect(() => void runtime.dispatch({ type: 'reversed' }), []);
      return null;
    }
    const content = [<Reverse key="a" />, <Table key="b" />];
    const { show } = setUp(runtime, { strict: false });
    for (const mode of ['hidden', 'visible'] as const)
      await show(<Activity mode={mode}>{content}</Activity>);
    await saved.flush();
    expect(texts.get('app:table')).toContain('{"sort":"-date"}');
  },
);
