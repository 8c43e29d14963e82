import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import oldest from 'typescript-5.4';
import { ROOT, typeCheck } from '../support/type-check';
import { chainOfRequests, hundredModules } from './generated';

const SCRATCH = path.join(ROOT, '.scratch/types');
const here = (name: string) => path.join(__dirname, name);

// The *.types.ts files are specs for the compiler: they are checked here, and never run.
const specs = readdirSync(__dirname).filter((name) => /\.types\.tsx?$/.test(name));
const large = {
  'ten chains of ten modules': hundredModules(10),
  'a chain of 100 modules': hundredModules(100),
  'a chain of 100 requests': chainOfRequests(),
};
const fileOf = (title: string) => path.join(SCRATCH, `${title.replaceAll(' ', '-')}.ts`);

const MISTAKES = path.join(SCRATCH, 'mistakes.ts');
const mistakes = `
  import { asyncEpic, createRuntime, defineRequest } from 'epic-runtime';
  import type { Epic } from 'redux-observable';
  import { createAsyncAction } from 'typesafe-actions';
  const ping = createAsyncAction('ping', 'pong', 'lost')<[string, number], undefined, string>();
  declare const epic: Epic<never, never, { user: string }>;
  asyncEpic(ping, () => undefined);
  createRuntime({ modules: [] }).request(ping, 'a');
  createRuntime({ reducer: { count: (count: number = 0) => count }, epic });
  createRuntime({ reducer: { count: 0 } });
  defineRequest({ name: 'a', key: ({ id }) => id, work: (_: { id: string }, { signal }) => signal });
`;

/** By the words that the compiler has to say, a query that is wrong in that way. */
const WRONG_QUERIES = Object.entries({
  'paged needs work that returns { items, next }"': `
    defineQuery({ name: 'a', work: (_: string, __, cursor?: string) => [cursor] }).paged((row) => row)`,
  'and this has no next': `
    defineQuery({ name: 'a', work: (_: string, __, cursor?: string) => ({ items: [cursor] }) }).paged(String)`,
  'takes the cursor as its third, optional parameter': `
    defineQuery({ name: 'a', work: (id: string, { signal }) => ({ items: [signal], next: id }) }).paged(String)`,
  "whose third parameter has the type of its page's next": `
    defineQuery({ name: 'a', work: (id: string, _, cursor?: number) => ({ items: [cursor], next: id }) }).paged(String)`,
  'Write work above refetchEvery': `
    defineQuery({ name: 'a', refetchEvery: (data) => data?.wait ?? 1, work: (_: string, { id }) => ({ id, wait: 1 }) })`,
}).map(([words, source], at) => ({ words, source, file: fileOf(`wrong query ${at}`) }));

beforeAll(() => {
  mkdirSync(SCRATCH, { recursive: true });
  for (const [title, source] of Object.entries(large)) writeFileSync(fileOf(title), source);
  writeFileSync(MISTAKES, mistakes);
  for (const { file, source } of WRONG_QUERIES)
    writeFileSync(file, `import { defineQuery } from 'epic-runtime/query';${source}`);
});

// The two versions have the same interface in all that is used here.
describe.each([ts, oldest as unknown as typeof ts])('under TypeScript $version', (compiler) => {
  let compiled: ReturnType<typeof typeCheck>;

  beforeAll(() => {
    const files = [MISTAKES, ...Object.keys(large).map(fileOf), ...specs.map(here)];
    files.push(...WRONG_QUERIES.map(({ file }) => file));
    compiled = typeCheck(files, {}, compiler);
  }, 120_000);

  it.each(specs)('%s holds', (name) => {
    expect(compiled.errorsIn(here(name))).toBe('');
  });

  it.each(Object.keys(large))('compiles %s, with exact types', (title) => {
    expect(compiled.errorsIn(fileOf(title))).toBe('');
  });

  it.each([
    'A failure type of its own needs { mapError }',
    'This request needs { meta }',
    "the root epic reads a state that the runtime doesn't have",
    'reducer must be a reducer, or a map of reducers',
    'Write work above this option, and annotate its input',
  ])('names the cause of an error: %s', (cause) => {
    expect(compiled.errorsIn(MISTAKES)).toContain(cause);
  });

  it.each(WRONG_QUERIES)('says of a query: $words', ({ words, file }) => {
    expect(compiled.errorsIn(file)).toContain(words);
  });

  it.each([
    ['user', 'DefinedModule<"user", { name: string; }, unknown, never, never, unknown>'],
    [
      'count',
      'DefinedModule<"count", number, Services, readonly ["user", { name: string; }], never, unknown>',
    ],
    [
      'search',
      'DefinedRequest<"search", string, string[], RequestStatus<AsyncFailure>, Services, never, number, unknown>',
    ],
    ['state', '{ user: { name: string; }; count: number; }'],
    ['store', 'AppRuntime<boolean, { type: "on"; }, unknown, unknown>'],
  ])("shows the app's own types for %s", (name, expected) => {
    const checker = compiled.program.getTypeChecker();
    const source = compiled.program.getSourceFile(here('hovers.types.ts'))!;
    const symbol = checker.tryGetMemberInModuleExports(name, checker.getSymbolAtLocation(source)!)!;
    expect(checker.typeToString(checker.getTypeOfSymbol(symbol))).toBe(expected);
  });
});
