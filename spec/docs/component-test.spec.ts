// Runs the test of a component that the guide to queries shows.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../support/type-check';
import { runSamples, writeSamples } from './run-samples';
import { samplesOf } from './samples';

const OUT = path.join(ROOT, '.scratch/component-test');
const samples = samplesOf(path.join(ROOT, 'docs/basics/queries.md'));

/** React looks for a DOM as it is imported, so this runs before the bundle. */
const DOM = `
  import { JSDOM } from 'jsdom';

  const { window } = new JSDOM('');
  Object.assign(globalThis, { window, document: window.document, IS_REACT_ACT_ENVIRONMENT: true });
  globalThis.navigator ??= window.navigator;
`;

/** `@jest/globals` refuses to load outside Jest, so this stands in for it, with Jest's own `expect`. */
const JEST_GLOBALS = `
  export { expect } from 'expect';
  export const test = (_name, run) =>
    run().then(() => console.log('passed'), () => console.log('failed'));
`;

async function runTest(edit = (source: string) => source) {
  writeSamples(OUT, [
    ...samples.map(({ name, source }) => ({
      name,
      source: edit(source).replace('@jest/globals', './jest-globals'),
    })),
    { name: 'jest-globals.ts', source: JEST_GLOBALS },
    { name: 'dom.mjs', source: DOM },
  ]);
  const dom = pathToFileURL(path.join(OUT, 'dom.mjs')).href;
  const { stdout, stderr } = await runSamples(OUT, ['Article.test.tsx'], ['--import', dom]);
  return stdout + stderr;
}

it("the guide's test of a component passes, with no warning", async () => {
  expect(await runTest()).toBe('passed\n');
});

it("the guide's test of a component fails if the like doesn't show at once", async () => {
  const printed = await runTest((source) => source.replace(', liked: written.on', ''));
  expect(printed).toMatch(/^failed\n/);
});
