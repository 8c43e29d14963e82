// Compiles src/ to dist/esm and dist/cjs, each with its own declarations.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import process from 'node:process';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const formats = [
  { outDir: 'dist/esm', module: 'esnext', type: 'module' },
  { outDir: 'dist/cjs', module: 'commonjs', type: 'commonjs' },
];

rmSync('dist', { recursive: true, force: true });
for (const { outDir, module, type } of formats) {
  const flags = ['-p', 'tsconfig.build.json', '--module', module, '--outDir', outDir];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
  // Node and bundlers read the nearest package.json, so it has to repeat `sideEffects`.
  writeFileSync(`${outDir}/package.json`, `${JSON.stringify({ type, sideEffects: false })}\n`);
}
