import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { runNode } from '../support/run-node';
import { ROOT, typeCheck } from '../support/type-check';
import { samplesOf } from './samples';

const OUT = path.join(ROOT, '.scratch/docs');
const GLOBALS = path.join(__dirname, 'browser-globals.ts');
const pages = [
  'README.md',
  ...readdirSync(path.join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const programs = pages
  .map((page) => ({
    page,
    folder: path.join(OUT, path.basename(page, '.md')),
    samples: samplesOf(path.join(ROOT, page)),
  }))
  .filter(({ samples }) => samples.length);

let compiled: ReturnType<typeof typeCheck>;

beforeAll(() => {
  rmSync(OUT, { recursive: true, force: true });
  for (const { folder, samples } of programs) {
    mkdirSync(folder, { recursive: true });
    for (const { name, source } of samples) writeFileSync(path.join(folder, name), source);
    writeFileSync(
      path.join(folder, 'all.ts'),
      samples.map(({ name }) => `await import('./${name}');\n`).join(''),
    );
  }
  writeFileSync(path.join(OUT, 'package.json'), '{ "type": "module" }');
  writeFileSync(
    path.join(OUT, 'tsconfig.json'),
    '{ "extends": "../../tsconfig.json", "include": ["."] }',
  );
  const files = programs.flatMap(({ folder, samples }) =>
    samples.map(({ name }) => path.join(folder, name)),
  );
  compiled = typeCheck([GLOBALS, ...files], {
    types: ['node', 'vite/client'],
    noUnusedLocals: true,
  });
}, 120_000);

describe.each(programs)('the samples of $page', ({ folder, samples }) => {
  it('compile', () => {
    expect(samples.map(({ name }) => compiled.errorsIn(path.join(folder, name))).join('')).toBe('');
  });

  it('run, and print what their comments say', async () => {
    const { stdout, stderr } = await runNode(['--import', GLOBALS, path.join(folder, 'all.ts')], {
      TSX_TSCONFIG_PATH: path.join(OUT, 'tsconfig.json'),
    });
    expect([stdout.split('\n').slice(0, -1), stderr]).toEqual([
      samples.flatMap(({ output }) => output),
      '',
    ]);
  });
});

it.each(pages)('the links of %s lead somewhere', (page) => {
  const links = [
    ...readFileSync(path.join(ROOT, page), 'utf8').matchAll(
      /\]\((?!https?:)([^)#]+)(?:#([^)]+))?\)/g,
    ),
  ];
  const broken = links.filter(([, file = '', anchor]) => {
    const target = path.join(ROOT, path.dirname(page), file);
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

it('the README lists every page', () => {
  const readme = readFileSync(path.join(ROOT, 'README.md'), 'utf8');
  expect(pages.slice(1).filter((page) => !readme.includes(`(${page})`))).toEqual([]);
});
