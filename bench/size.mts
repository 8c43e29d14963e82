// Bundles the core with its peers for production, and fails if it is too large or has dev code in it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { build, type Rolldown } from 'vite';

const MOST_BYTES = 14_000;
const ENTRY = '.scratch/size/entry.js';
const NAMES = 'createRuntime, defineModule, defineReducer, ofType, asyncEpic';
const UNWANTED = /dev-checks|freeze-state|lossy-value|compose-runtimes|\/(testing|react|persist)\//;

mkdirSync('.scratch/size', { recursive: true });
writeFileSync(ENTRY, `export { ${NAMES} } from '../../dist/esm/index.js';\n`);

const { output } = (await build({
  configFile: false,
  logLevel: 'warn',
  build: { write: false, rolldownOptions: { input: ENTRY, preserveEntrySignatures: 'strict' } },
})) as Rolldown.RolldownOutput;
const [{ code, modules }] = output;

const { outputFiles } = buildSync({
  entryPoints: [ENTRY],
  bundle: true,
  minify: true,
  format: 'esm',
  write: false,
  define: { 'process.env.NODE_ENV': '"production"' },
});

const gzipped = (text = ''): number => gzipSync(text, { level: 9 }).length;
console.log(`${NAMES}, with their peers, minified and gzipped:`);
console.log(`  Vite     ${gzipped(code)} bytes (at most ${MOST_BYTES})`);
console.log(`  esbuild  ${gzipped(outputFiles[0]?.text)} bytes`);

const unwanted = Object.entries(modules)
  .filter(
    ([file, { renderedLength }]) =>
      renderedLength && UNWANTED.test(file.replace(process.cwd(), '')),
  )
  .map(([file]) => file);
if (unwanted.length)
  throw new Error(`The bundle has code that it shouldn't: ${unwanted.join(', ')}`);
if (gzipped(code) > MOST_BYTES) throw new Error('The bundle is too large.');
