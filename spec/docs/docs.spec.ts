// To check one page alone: PAGE=docs/basics/epics.md npx jest spec/docs/docs
// Add `-t run` to run its samples without compiling them.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT, typeCheck } from '../support/type-check';
import { GLOBALS, runSamples, writeSamples } from './run-samples';
import { samplesOf } from './samples';

const OUT = path.join(ROOT, '.scratch/docs');
const manual = readdirSync(path.join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name.replaceAll(path.sep, '/')}`);
const pages = process.env.PAGE?.split(',') ?? ['README.md', ...manual];
const programs = pages
  .map((page) => ({
    page,
    folder: path.join(OUT, page.replaceAll(/\W/g, '-')),
    samples: samplesOf(path.join(ROOT, page)),
  }))
  .filter(({ samples }) => samples.length);

beforeAll(() => {
  for (const { folder, samples } of programs) writeSamples(folder, samples);
});

let compiled: ReturnType<typeof typeCheck> | undefined;

/** All pages share one program, which is made when the first of them is compiled. */
function errorsIn(file: string) {
  const files = programs.flatMap(({ folder, samples }) =>
    samples.map(({ name }) => path.join(folder, name)),
  );
  compiled ??= typeCheck([GLOBALS, ...files], {
    types: ['node', 'vite/client'],
    noUnusedLocals: true,
  });
  return compiled.errorsIn(file);
}

// Jest refuses an empty table in `describe.each`, and a page may have no samples.
for (const { page, folder, samples } of programs) {
  describe(`the samples of ${page}`, () => {
    const names = samples.map(({ name }) => name);

    it('compile', () => {
      expect(names.map((name) => errorsIn(path.join(folder, name))).join('')).toBe('');
    }, 120_000);

    it('run, and print what their comments say', async () => {
      // A main.tsx or a component's test needs a document, so its page has a spec that gives it one.
      const scripts = names.filter((name) => name !== 'main.tsx' && !name.endsWith('.test.tsx'));
      const { stdout, stderr } = await runSamples(folder, scripts);
      expect([stdout.split('\n').slice(0, -1), stderr]).toEqual([
        samples.flatMap(({ output }) => output),
        '',
      ]);
    });
  });
}

it.each(pages)('the links of %s lead somewhere', (page) => {
  const links = [
    ...readFileSync(path.join(ROOT, page), 'utf8').matchAll(
      /\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g,
    ),
  ];
  const broken = links.filter(([, file = '', anchor]) => {
    const target = path.join(ROOT, path.dirname(page), file || path.basename(page));
    if (!existsSync(target)) return true;
    const headings = anchor ? [...readFileSync(target, 'utf8').matchAll(/^#+ (.*)$/gm)] : [];
    return (
      anchor &&
      !headings.some(
        ([, title = '']) =>
          title
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-') === anchor,
      )
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

it('the contents page lists every page', () => {
  // This spec also runs on old releases, whose list of pages is in the README.
  const contents = manual.includes('docs/README.md') ? 'docs/README.md' : 'README.md';
  const text = readFileSync(path.join(ROOT, contents), 'utf8');
  // The site's sidebar has only the bullets, so a link in a sentence is not enough.
  const list = text.match(/^[-|] .*/gm)?.join('\n') ?? '';
  const isListed = (page: string) =>
    list.includes(`(${path.posix.relative(path.posix.dirname(contents), page)})`);
  const others = pages.filter((page) => manual.includes(page) && page !== contents);
  expect(others.filter((page) => !isListed(page))).toEqual([]);
});
