import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../support/type-check';
import { runSamples, writeSamples } from './run-samples';
import { samplesOf } from './samples';

const OUT = path.join(ROOT, '.scratch/server-rendering');
const samples = samplesOf(path.join(ROOT, 'docs/guides/server-rendering.md'));

const SERVE = `
  import { render } from './render';

  console.log(await render('a'));
`;

/** React looks for a DOM as it is imported, so this runs before the bundle. */
const domWith = (html: string) => `
  import { JSDOM } from 'jsdom';

  const { window } = new JSDOM(${JSON.stringify(html)});
  Object.assign(globalThis, { window, document: window.document });
  globalThis.navigator ??= window.navigator;
  window.addEventListener('error', (event) => {
    event.preventDefault();
    console.log(event.message.slice(0, 16));
  });
`;

/** Keeps the boundary's code from loading until the page around it shows the read's answer. */
const LOAD_LATE = `
  import { screen } from '@testing-library/dom';

  await screen.findByText('Comments: 2', {}, { timeout: 20_000 });
`;

const VISIT = `
  import { screen } from '@testing-library/dom';

  const fromServer = screen.getByText('Loading…');
  await import('./main');
  const shown = await screen.findByText('First, Second', {}, { timeout: 20_000 });
  console.log(shown === fromServer ? 'The markup was kept' : 'The markup was replaced');
`;

let html: string;

beforeAll(async () => {
  writeSamples(OUT, [...samples, { name: 'serve.ts', source: SERVE }]);
  html = (await runSamples(OUT, ['serve.ts'])).stdout;
});

/** Hydrates the server's page with the guide's samples, and returns what that prints. */
async function hydrateLate(edit = (source: string) => source) {
  writeSamples(OUT, [
    ...samples.map(({ name, source }) => ({
      name,
      source: (name === 'CommentList.tsx' ? LOAD_LATE : '') + edit(source),
    })),
    { name: 'dom.mjs', source: domWith(html) },
    { name: 'visit.ts', source: VISIT },
  ]);
  const dom = pathToFileURL(path.join(OUT, 'dom.mjs')).href;
  const { stdout, stderr } = await runSamples(OUT, ['visit.ts'], ['--import', dom]);
  return stdout + stderr;
}

describe("a Suspense boundary of the guide's page that hydrates after a read has landed", () => {
  it('has no mismatch, and then shows the answer', async () => {
    expect(await hydrateLate()).toBe('The markup was kept\n');
  });

  it('has a mismatch if the Provider has no serverState', async () => {
    const printed = await hydrateLate((source) => source.replace(' serverState={serverState}', ''));
    expect(printed).toBe('Hydration failed\nThe markup was replaced\n');
  });
});
