/** @jest-environment jsdom */
import { hydrate } from 'epic-runtime';
import { useSuspenseQuery } from 'epic-runtime/react';
import * as fc from 'fast-check';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setImmediate } from 'node:timers';
import { TextEncoder } from 'node:util';
import { Fragment, startTransition, StrictMode, useEffect, useState } from 'react';
import { createRoot, hydrateRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { Boundary } from '../query/boundary';
import { runList } from '../query/set-up';
import { settle } from '../react/set-up';
import { seeded } from './seed';

const name = fc.constantFrom('a', 'b');
const scenario = fc.record({
  options: fc.record({
    staleAfter: fc.constantFrom(0, 60_000),
    keepFor: fc.constantFrom(0, 300_000),
  }),
  isStrict: fc.boolean(),
  hasServerState: fc.boolean(),
  // The entry that each component reads at first. With three boundaries that are rendered again just
  // after they have suspended, React 19.3 itself keeps retrying until the data comes, with any store.
  names: fc.array(name, { minLength: 1, maxLength: 2 }),
  steps: fc.array(
    fc.record({
      kind: fc.constantFrom('answer', 'fail', 'put', 'hydrate', 'reset', 'switch', 'transition'),
      name,
    }),
    { maxLength: 8 },
  ),
});
type Scenario = typeof scenario extends fc.Arbitrary<infer Value> ? Value : never;

/** Far more than a step can call for. A page that would render for ever is stopped by it. */
const RENDERS_PER_STEP = 20;

function slicesWith(name: string, data: string[]) {
  const { runtime, loaded } = runList();
  loaded(name, data);
  return JSON.parse(JSON.stringify({ list: runtime.getState().list })) as object;
}

/** A page whose components each suspend in a boundary of their own, with a server that the steps play. */
function createPage({ options, isStrict, hasServerState, names, steps }: Scenario) {
  const { runtime, list, reads, send, reports } = runList(options);
  const wanted = [...names];
  /** What may call for a read of each entry: a mount, a switch to it, or a reset. */
  const causes = [...names];
  const failed = new Set<string>();
  let switchFirstTo: ((name: string) => void) | undefined;
  let renders = 0;
  const mostRenders = RENDERS_PER_STEP * (steps.length + 2);
  const countRender = () => {
    if (++renders > mostRenders) throw new Error('It renders for ever.');
  };
  const dataOf = (name: string) => list.entry(runtime.getState(), name).data?.join();
  const isReading = (name: string) =>
    reads.calls.some((call) => call.input === name && call.reply.observed);

  function Items({ name }: { name: string }) {
    countRender();
    return useSuspenseQuery(list, name).join();
  }
  const shareSwitch = (set: typeof switchFirstTo) => void (switchFirstTo = set);
  function Page() {
    const [first, setFirst] = useState<string>(names[0]!);
    useEffect(() => shareSwitch(setFirst), []);
    return [first, ...names.slice(1)].map((name, at) => (
      <p key={at}>
        <Boundary>
          <Items name={name} />
        </Boundary>
      </p>
    ));
  }
  const Mode = isStrict ? StrictMode : Fragment;

  return {
    element: (
      <Mode>
        <Provider store={runtime} {...(hasServerState && { serverState: {} })}>
          <main>
            <Page />
          </main>
        </Provider>
      </Mode>
    ),
    wanted,
    failed,
    dataOf,
    isReading,
    take({ kind, name }: Scenario['steps'][number]) {
      // The same for each answer, so that hydration finds what the server has rendered.
      const data = [name];
      if (kind === 'answer' && isReading(name)) reads.answer(data, name);
      if (kind === 'fail' && isReading(name)) {
        if (!dataOf(name)) failed.add(name);
        reads.fail(name);
      }
      if (kind === 'put') runtime.dispatch(list.put(data, name));
      if (kind === 'hydrate') hydrate(runtime, slicesWith(name, data));
      if (kind === 'reset') {
        // The answer that follows a reset is stale, so a component that mounts with it reads again.
        causes.push('a', 'a', 'b', 'b');
        send('signedOut');
      }
      if ((kind === 'switch' || kind === 'transition') && switchFirstTo) {
        causes.push((wanted[0] = name));
        if (kind === 'switch') switchFirstTo(name);
        else startTransition(() => switchFirstTo?.(name));
      }
    },
    end() {
      runtime.dispose();
      expect([reports, renders <= mostRenders]).toEqual([[], true]);
      for (const name of ['a', 'b']) {
        const count = (all: string[]) => all.filter((each) => each === name).length;
        expect(count(reads.inputs())).toBeLessThanOrEqual(count(causes));
      }
    },
  };
}
type Page = ReturnType<typeof createPage>;

const ANSWERS = ['a', 'b'].map(
  (name) => ({ kind: 'answer' as const, name }) as Scenario['steps'][0],
);
const nextTask = () => new Promise((resolve) => setImmediate(resolve));
const textsIn = (container: Element) =>
  [...container.querySelectorAll('p')].map((each) => each.textContent);

/** Streams the page while the steps are taken, and then answers what is still being read. */
async function renderOnServer(page: Page, steps: Scenario['steps']) {
  Object.assign(globalThis, { TextEncoder, setImmediate });
  const { renderToPipeableStream } =
    jest.requireActual<typeof import('react-dom/server')>('react-dom/server.node');
  const output = new PassThrough();
  let isReady = false as boolean;
  const stream = renderToPipeableStream(page.element, {
    onAllReady: () => (isReady = Boolean(stream.pipe(output))),
    onError: () => undefined,
  });
  for (const step of [...steps, ...ANSWERS]) {
    await nextTask().then(nextTask);
    page.take(step);
  }
  await nextTask().then(nextTask);
  expect(isReady).toBe(true);
  const container = document.createElement('div');
  container.innerHTML = await text(output);
  return container;
}

async function playInBrowser(page: Page, container: Element, steps: Scenario['steps']) {
  for (const step of [...steps, ...ANSWERS]) {
    await settle(() => page.take(step));
    await settle(() => jest.advanceTimersByTime(1));
    textsIn(container).forEach((shown, at) => {
      const name = page.wanted[at]!;
      if (shown.startsWith('caught'))
        expect([shown, page.failed.size > 0]).toEqual(['caught down', true]);
      // React starts no transition in a boundary that is still waiting to be hydrated.
      else if (shown !== name && page.isReading(shown)) return;
      else if (page.dataOf(name)) expect(shown).toBe(name);
      // Nothing is waited for that isn't on its way.
      else expect(page.isReading(name)).toBe(true);
    });
  }
  expect(textsIn(container)).not.toContain('wait');
  page.end();
}

beforeEach(() => {
  jest.spyOn(console, 'error').mockImplementation(() => undefined);
  jest.useFakeTimers({ doNotFake: ['queueMicrotask', 'nextTick', 'setImmediate'] });
});
afterEach(() => jest.useRealTimers());

describe('a page that suspends ends right, after few renders and reads,', () => {
  it('on a server', async () => {
    const ends = fc.asyncProperty(scenario, async (given) => {
      const page = createPage(given);
      const texts = textsIn(await renderOnServer(page, given.steps));
      // A server leaves the fallback for a read that fails.
      given.names.forEach((name, at) =>
        expect([name, page.failed.has(name) && 'wait']).toContain(texts[at]),
      );
      page.end();
    });
    await fc.assert(ends, seeded(100));
  });

  it('in hydration', async () => {
    const ends = fc.asyncProperty(scenario, async (given) => {
      const container = await renderOnServer(createPage(given), []);
      const page = createPage(given);
      let root: ReturnType<typeof hydrateRoot>;
      await settle(
        () =>
          (root = hydrateRoot(container, page.element, { onRecoverableError: () => undefined })),
      );
      await playInBrowser(page, container, given.steps);
      await settle(() => root.unmount());
    });
    await fc.assert(ends, seeded(100));
  });

  it('in the browser', async () => {
    const ends = fc.asyncProperty(scenario, async (given) => {
      const page = createPage(given);
      const container = document.createElement('div');
      const root = createRoot(container);
      await settle(() => root.render(page.element));
      await playInBrowser(page, container, given.steps);
      await settle(() => root.unmount());
    });
    await fc.assert(ends, seeded(100));
  });
});
