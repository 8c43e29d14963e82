import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../support/type-check';
import { runSamples, writeSamples } from './run-samples';
import { samplesOf } from './samples';

const OUT = path.join(ROOT, '.scratch/tutorial');

/** React looks for a DOM as it is imported, so this runs before the bundle. */
const DOM = `
  import { JSDOM } from 'jsdom';

  const { window } = new JSDOM('<div id="app"></div>');
  Object.assign(globalThis, { window, document: window.document });
  globalThis.navigator ??= window.navigator;
`;

/** Opens the tutorial's page, types into it, and prints what it shows. */
const VISIT = `
  import { fireEvent, within } from '@testing-library/dom';
  import './main';

  const page = within(document.body);
  const patience = { timeout: 20_000 };
  const input = await page.findByLabelText('Find a book', {}, patience);
  const status = page.getByRole('status');
  new window.MutationObserver(() => console.log(\`status: \${status.textContent}\`)).observe(status, {
    childList: true,
  });
  fireEvent.change(input, { target: { value: 'riv' } });
  for (const item of await page.findAllByText(/^(Rivers|The|Lakes)/, {}, patience))
    console.log(item.textContent);
`;

beforeAll(() => {
  const samples = samplesOf(path.join(ROOT, 'docs/tutorial.md'));
  const mend = samples.find(({ source }) => source.startsWith('// search.ts, mended\n'))!;
  writeSamples(OUT, [
    ...samples,
    { name: 'search.ts', source: mend.source },
    { name: 'dom.mjs', source: DOM },
    { name: 'visit.ts', source: VISIT },
  ]);
});

it("the tutorial's mend ends the race, and keeps the marble test passing", async () => {
  const { stdout, stderr } = await runSamples(OUT, ['marbles.ts', 'race.ts']);
  expect([stdout, stderr]).toEqual(['No race was found\n', '']);
}, 60_000);

it("the tutorial's page says that it is searching, and then lists two books", async () => {
  const dom = pathToFileURL(path.join(OUT, 'dom.mjs')).href;
  const { stdout, stderr } = await runSamples(OUT, ['visit.ts'], ['--import', dom]);
  expect([stdout, stderr]).toEqual([
    'status: Searching…\nstatus: \nRivers of Europe\nThe Rivet\n',
    '',
  ]);
}, 60_000);
