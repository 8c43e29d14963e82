// Compiles src/ to dist/esm and dist/cjs, each with its own declarations.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import process from 'node:process';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const formats = [
  { outDir: 'dist/esm', module: 'esnext', type: 'module', more: [] },
  // The first pass has checked the types.
  { outDir: 'dist/cjs', module: 'commonjs', type: 'commonjs', more: ['--noCheck'] },
];

rmSync('dist', { recursive: true, force: true });
for (const { outDir, module, type, more } of formats) {
  const flags = ['-p', 'tsconfig.build.json', '--module', module, '--outDir', outDir, ...more];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
  // Node and bundlers read the nearest package.json, so it has to repeat `sideEffects`.
  writeFileSync(`${outDir}/package.json`, `${JSON.stringify({ type, sideEffects: false })}\n`);
}

// A tool that ignores `exports`, such as an older Metro, takes `epic-runtime/persist` for a folder.
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
for (const [folder, builds] of Object.entries(exports)) {
  if (folder === '.' || typeof builds === 'string') continue;
  const manifest = {
    main: `.${builds.require.default}`,
    module: `.${builds.import.default}`,
    types: `.${builds.require.types}`,
    sideEffects: false,
  };
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/package.json`, `${JSON.stringify(manifest)}\n`);
}
