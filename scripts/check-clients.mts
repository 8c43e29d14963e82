// Compiles and runs the samples of docs/guides/clients.md with the real clients and the packed package,
// outside the checkout. The checks, their server and the files that the page leaves out are in
// scripts/clients.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { build } from 'esbuild';
import { clientSamples } from '../spec/docs/samples';
import { run, type Command } from './frameworks/checks/programs.mjs';

const ROOT = process.cwd();
const APP = mkdtempSync(path.join(tmpdir(), 'epic-runtime-'));
const INSTALL: Command = ['npm', 'install', '--no-audit', '--no-fund', '--ignore-scripts'];
const TSC = path.join(ROOT, 'node_modules/typescript/bin/tsc');

process.on('exit', () => rmSync(APP, { recursive: true, force: true }));

cpSync(path.join(ROOT, 'scripts/clients'), APP, { recursive: true });
for (const { name, source } of clientSamples(path.join(ROOT, 'docs/guides')))
  writeFileSync(path.join(APP, name), source);

await Promise.all([run(ROOT, ['npm', 'pack', '--pack-destination', APP]), run(APP, INSTALL)]);
const tarball = readdirSync(APP).find((name) => name.endsWith('.tgz')) ?? '';
await run(APP, [...INSTALL, `./${tarball}`]);

await run(APP, [process.execPath, TSC, '--project', 'tsconfig.clients.json']);
await build({
  absWorkingDir: APP,
  entryPoints: ['checks.js'],
  outfile: 'bundle.js',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
});
// Supabase's client needs a global WebSocket, which Node 20 has only with this flag.
execFileSync(process.execPath, ['--experimental-websocket', '--test-reporter=spec', 'bundle.js'], {
  cwd: APP,
  // axios would send its calls to a proxy that the environment names.
  env: { ...process.env, no_proxy: '127.0.0.1', NO_PROXY: '127.0.0.1' },
  stdio: 'inherit',
  timeout: 180_000,
});
