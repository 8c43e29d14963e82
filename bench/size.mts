// Bundles four apps for production, each beside the same app on its peers. Fails if one is over its
// ceiling, or has code that it didn't ask for. `--files` lists each bundle's files.
import { gzipSync } from 'node:zlib';
import { buildSync, type BuildOptions } from 'esbuild';
import { row, table } from './table';

const from = (source: string, names: string): string => `export { ${names} } from '${source}';\n`;
const ours = (entry: string, names: string): string => from(`./dist/esm/${entry}/index.js`, names);
const OPERATORS = from('rxjs', 'map, switchMap, debounceTime, catchError, of, takeUntil');

const EPICS = from('redux-observable', 'createEpicMiddleware, combineEpics, ofType');
const TOOLKIT =
  from('@reduxjs/toolkit', 'configureStore, createSlice, createAction, createAsyncThunk') +
  EPICS +
  OPERATORS;
const TOOLKIT_IN_REACT = TOOLKIT + from('react-redux', 'Provider, useDispatch, useSelector');

interface Bundle {
  readonly bytes: number;
  /** The bytes that each file adds, before gzip. */
  readonly files: Map<string, number>;
}

interface Limits {
  readonly name: string;
  readonly ceiling: number;
}

/** Each app imports all that the one before it does. */
const APPS = [
  {
    name: 'the smallest',
    ceiling: 25_561,
    imports: ours('.', 'createRuntime, defineModule, defineReducer, ofType'),
    peer: 'Redux and redux-observable',
    peerImports: from('redux', 'legacy_createStore, combineReducers, applyMiddleware') + EPICS,
    unwanted: /\/request\/job\//,
  },
  {
    name: 'an everyday one',
    ceiling: 31_843,
    imports:
      ours('.', 'asyncEpic') +
      from('typesafe-actions', 'createAction, createAsyncAction') +
      OPERATORS,
    peer: 'Redux Toolkit and redux-observable',
    peerImports: TOOLKIT,
    unwanted: /\/react\/|define-request|status/,
  },
  {
    name: 'with `defineRequest` and React',
    ceiling: 37_518,
    imports:
      ours('.', 'defineRequest') +
      ours('react', 'useModule, useEffectListener') +
      from('react-redux', 'Provider, useDispatch'),
    peer: 'those and react-redux',
    peerImports: TOOLKIT_IN_REACT,
    unwanted: /\/persist\/|slice-access|lossy-value/,
  },
  {
    name: 'with persistence',
    ceiling: 58_400,
    imports: ours('persist', 'openPersistence'),
    peer: 'those and redux-persist',
    peerImports: TOOLKIT_IN_REACT + from('redux-persist', 'persistReducer, persistStore'),
    unwanted:
      /\/(checks|composite|inspection|inspector|testing|query|outbox)\/|advice|combine-epics|epic-position|create-effect/,
  },
];

/** What a feature may add to the app with that index. */
const FEATURES = [
  {
    name: 'queries, with their hooks',
    app: 2,
    ceiling: 14_000,
    imports:
      ours('query', 'defineQuery, watchQuery, loadQuery') +
      ours('react', 'useQuery, useSuspenseQuery, skip'),
    unwanted: /watched-inputs|use-queries|watcher-group/,
  },
  {
    name: 'the outbox',
    app: 3,
    ceiling: 6700,
    imports: ours('persist', 'defineOutbox'),
    unwanted: /\/query\//,
  },
];

const TOOLKIT_STORE = from('@reduxjs/toolkit', 'configureStore, createSlice');

/** What the README compares. */
const HEADLINES = {
  'a store on Redux Toolkit': TOOLKIT_STORE,
  'a store, a cache and hooks on epic-runtime':
    ours('.', 'createRuntime, defineModule, defineReducer, ofType, defineRequest') +
    ours('query', 'defineQuery') +
    ours('react', 'useModule, useQuery, useRequest') +
    from('react-redux', 'Provider, useDispatch'),
  'the same on Redux Toolkit and RTK Query':
    TOOLKIT_STORE +
    from('@reduxjs/toolkit/query/react', 'createApi, setupListeners') +
    from('react-redux', 'Provider, useDispatch, useSelector'),
  "TanStack Query's core, without hooks": from(
    '@tanstack/query-core',
    'QueryClient, QueryObserver, MutationObserver',
  ),
};

/** The bundler settings that docs/performance.md advises. */
const TIPS: Record<string, BuildOptions> = {
  "typesafe-actions' ES build": {
    alias: { 'typesafe-actions': 'typesafe-actions/dist/typesafe-actions.es.production.js' },
  },
  "RxJS's `es2015` condition": { conditions: ['es2015', 'module'] },
};

function bundle(contents: string, options: BuildOptions = {}): Bundle {
  const { outputFiles = [], metafile } = buildSync({
    stdin: { contents, resolveDir: process.cwd() },
    bundle: true,
    minify: true,
    format: 'esm',
    external: ['react'],
    write: false,
    metafile: true,
    tsconfigRaw: {},
    define: { 'process.env.NODE_ENV': '"production"' },
    ...options,
  });
  const inputs = Object.values(metafile?.outputs ?? {}).flatMap(({ inputs }) =>
    Object.entries(inputs),
  );
  return {
    bytes: gzipSync(outputFiles[0]?.text ?? '', { level: 9 }).length,
    files: new Map(
      inputs.flatMap(([file, { bytesInOutput }]) => (bytesInOutput ? [[file, bytesInOutput]] : [])),
    ),
  };
}

const importsOf = (app: number): string =>
  APPS.slice(0, app + 1)
    .map((each) => each.imports)
    .join('');
const digits = (bytes: number): string => bytes.toLocaleString('en');
const problems: string[] = [];

function holdTo({ name, ceiling }: Limits, bytes: number): string[] {
  if (bytes > ceiling) problems.push(`"${name}" is over ${digits(ceiling)} bytes.`);
  return [name, digits(bytes), digits(ceiling)];
}

function expectNone({ name }: Limits, { files }: Bundle, patterns: readonly RegExp[]): void {
  const unwanted = [...files.keys()].filter(
    (file) => file.startsWith('dist/') && patterns.some((pattern) => pattern.test(file)),
  );
  if (unwanted.length)
    problems.push(`"${name}" has code that it didn't import: ${unwanted.join(', ')}`);
}

function listFiles({ files }: Bundle, without: Bundle): void {
  if (!process.argv.includes('--files')) return;
  const added = [...files].filter(([file]) => !without.files.has(file));
  for (const [file, bytes] of added.sort((a, b) => b[1] - a[1]))
    console.log(`    ${bytes} ${file}`);
}

console.log('Bytes, bundled by esbuild for production, minified and gzipped. React is left out.');

table('Apps', 'app', 'epic-runtime', 'ceiling', 'peer', 'its bytes');
for (const [index, { peer, peerImports, ...limits }] of APPS.entries()) {
  const app = bundle(importsOf(index));
  row(...holdTo(limits, app.bytes), peer, digits(bundle(peerImports).bytes));
  listFiles(app, bundle(importsOf(index - 1)));

  // What a larger app has no use for, a smaller one hasn't either.
  const unwanted = APPS.slice(index).map((each) => each.unwanted);
  expectNone(limits, app, unwanted);
}

table('What a feature adds', 'feature', 'bytes', 'ceiling');
for (const { app, imports, unwanted, ...limits } of FEATURES) {
  const [without, withIt] = [bundle(importsOf(app)), bundle(importsOf(app) + imports)];
  row(...holdTo(limits, withIt.bytes - without.bytes));
  listFiles(withIt, without);
  expectNone(limits, withIt, [unwanted]);
}

table('Other apps', 'app', 'bytes');
for (const [name, imports] of Object.entries(HEADLINES)) row(name, digits(bundle(imports).bytes));

table('What a bundler setting saves the everyday app', 'setting', 'bytes');
for (const [name, options] of Object.entries(TIPS)) {
  row(name, digits(bundle(importsOf(1)).bytes - bundle(importsOf(1), options).bytes));
}

for (const problem of problems) console.error(`\n${problem}`);
if (problems.length) process.exitCode = 1;
