// Builds the apps of docs/guides/frameworks.md from the packed package, outside the checkout, and uses them
// in Chromium. The files that the page leaves out are in scripts/frameworks, whose folders are
// merged into one project.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { after, before, describe, it, type TestContext } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser, Page } from 'playwright-core';
import { launchChromium } from '../playground/browser/chromium';
import { frameworkSamples } from '../spec/docs/samples';

const ROOT = process.cwd();
const TEMP = realpathSync(mkdtempSync(path.join(tmpdir(), 'epic-runtime-')));
const APP = path.join(TEMP, 'app');
const ENV = { ...process.env, NEXT_TELEMETRY_DISABLED: '1', NG_CLI_ANALYTICS: 'false' };
const INSTALL = ['install', '--no-audit', '--no-fund'];
const PATIENCE_MS = 120_000;
/** Older versions that the hooks' specs run on too, as React and react-redux. */
const OLDER_PEERS = [
  ['18.3.1', '8.1.3'],
  ['18.3.1', '9.3.1'],
  ['19.2.0', '9.3.1'],
] as const;

let browser: Browser | undefined;
/** Next.js asks the registry for its latest version when a browser connects. It gets this one. */
const noRegistry = createServer((_, response) => response.writeHead(404).end()).listen(
  0,
  '127.0.0.1',
);
const portOf = (server: typeof noRegistry): string =>
  String((server.address() as AddressInfo).port);

function run(folder: string, command: string, ...args: string[]): void {
  try {
    execFileSync(command, args, { cwd: folder, env: ENV, encoding: 'utf8', stdio: 'pipe' });
  } catch (cause) {
    const { message, stdout = '' } = cause as Error & { stdout?: string };
    throw new Error(`${message}\n${stdout}`, { cause });
  }
}

const bin = (name: string): string => path.join(APP, 'node_modules/.bin', name);

function writeSamples(): void {
  for (const { name, source } of frameworkSamples('docs/guides')) {
    mkdirSync(path.dirname(path.join(APP, name)), { recursive: true });
    writeFileSync(path.join(APP, name), source);
  }
}

async function freePort(): Promise<string> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const port = portOf(server);
  await once(server.close(), 'close');
  return port;
}

/** Runs a server until the test ends, and returns its address. The samples are then as they were. */
async function serve(test: TestContext, tool: 'vite' | 'next', command: string): Promise<string> {
  const port = await freePort();
  const host = tool === 'vite' ? '--host' : '--hostname';
  const server = spawn(bin(tool), [command, host, '127.0.0.1', '--port', port], {
    cwd: APP,
    env: { ...ENV, npm_config_registry: `http://127.0.0.1:${portOf(noRegistry)}` },
    // A group of its own, so that its workers end with it.
    detached: true,
  });
  let output = '';
  for (const stream of [server.stdout, server.stderr])
    stream.on('data', (text) => (output += String(text)));
  const closed = once(server, 'close');
  test.after(async () => {
    if (server.pid && server.exitCode === null) process.kill(-server.pid, 'SIGKILL');
    await closed;
    writeSamples();
  });

  const deadline = Date.now() + PATIENCE_MS;
  while (!/ready in|Local/i.test(output)) {
    assert.ok(server.exitCode === null && Date.now() < deadline, `${tool} failed:\n${output}`);
    await sleep(100);
  }
  return `http://127.0.0.1:${port}`;
}

/** Uses a page, and fails if it has thrown or printed a warning. */
async function visit(url: string, use: (page: Page) => Promise<void>): Promise<void> {
  browser ??= await launchChromium();
  const page = await browser.newPage();
  const problems: string[] = [];
  page.setDefaultTimeout(PATIENCE_MS / 3);
  page.on('pageerror', ({ message }) => problems.push(message));
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) problems.push(message.text());
  });
  try {
    await page.goto(url, { waitUntil: 'networkidle', timeout: PATIENCE_MS });
    await use(page);
  } catch (error) {
    problems.push(String(error), `The page shows: ${await page.innerText('body')}`);
  }
  await page.close();
  assert.deepEqual(problems, []);
}

const shows = (page: Page, text: string): Promise<void> =>
  page.getByText(text, { exact: true }).first().waitFor();

async function like(page: Page, answer: string): Promise<void> {
  await page.locator('button', { hasText: /^(Like|Thanks|Cheers)/ }).click();
  await shows(page, answer);
}

/** Edits a file, and waits until the page has run its new version. */
async function hotEdit(page: Page, name: string, from: string, to: string): Promise<void> {
  const source = readFileSync(path.join(APP, name), 'utf8');
  assert.ok(source.includes(from), `${name} has no "${from}".`);
  const mark = `Object.assign(globalThis, { '${name}': true });\n`;
  // Saved again if need be, in case the server wasn't yet watching the file for this page.
  for (let saves = 1; ; saves++) {
    writeFileSync(path.join(APP, name), `${source.replace(from, to)}${mark}void ${saves};\n`);
    try {
      await page.waitForFunction(`globalThis['${name}']`, null, { timeout: PATIENCE_MS / 8 });
      break;
    } catch (error) {
      if (saves === 4) throw error;
      console.log(`The edit of ${name} hasn't reached the page, so it is saved again.`);
    }
  }
  // The frameworks render the new version a moment later, and say nothing of it.
  await sleep(2000);
}

/** Edits a module and then the one that it requires, and reloads the page. */
async function editAndReload(page: Page, afterReload = 'Cheers for 10'): Promise<void> {
  await like(page, 'Thanks for 1');
  await hotEdit(page, 'thanks.ts', 'Thanks for', 'Cheers for');
  await like(page, 'Cheers for 2');
  await hotEdit(page, 'likes.ts', 'count + 1', 'count + 10');
  await like(page, 'Cheers for 12');
  await page.reload({ waitUntil: 'networkidle' });
  await like(page, afterReload);
}

/** Follows the link to the next post, and fails if its heading ever had another title. */
async function openNextPost(page: Page): Promise<void> {
  await page.evaluate(`
    globalThis.oldTitles = [];
    new MutationObserver((changes) => {
      for (const { target, oldValue } of changes)
        if (target.parentNode?.nodeName === 'H1' || target.nodeName === 'H1') oldTitles.push(oldValue);
    }).observe(document.body, { subtree: true, childList: true, characterDataOldValue: true });
  `);
  await page.getByRole('link').click();
  await shows(page, 'Post next');
  await shows(page, 'All about next');
  assert.deepEqual(await page.evaluate('oldTitles'), []);
}

before(() => {
  run(ROOT, 'npm', 'pack', '--pack-destination', TEMP);
  const tarball = readdirSync(TEMP).find((name) => name.endsWith('.tgz')) ?? '';
  for (const entry of readdirSync('scripts/frameworks', { withFileTypes: true })) {
    const target = entry.isDirectory() ? APP : path.join(APP, entry.name);
    cpSync(path.join('scripts/frameworks', entry.name), target, { recursive: true });
  }
  writeSamples();
  run(APP, 'npm', ...INSTALL, path.join(TEMP, tarball));
  run(APP, bin('ngc'), '-p', 'tsconfig.angular.json');
});

after(async () => {
  noRegistry.close();
  await browser?.close();
  rmSync(TEMP, { recursive: true, force: true });
});

void it("both builds of the React entry start with 'use client'", () => {
  for (const build of ['esm', 'cjs']) {
    const entry = path.join(APP, 'node_modules/epic-runtime/dist', build, 'react/index.js');
    assert.match(readFileSync(entry, 'utf8'), /^("use strict";\s*)?'use client';/);
  }
});

void it('the samples for React, Vue and Svelte type-check', () => {
  run(APP, bin('vue-tsc'));
  run(APP, bin('svelte-check'), '--tsconfig', 'tsconfig.json', '--fail-on-warnings');
});

void describe('Vite', () => {
  for (const framework of ['react', 'vue', 'svelte']) {
    void it(`${framework} keeps its state through hot updates, and loads after them`, async (test) => {
      await visit(`${await serve(test, 'vite', 'dev')}/${framework}.html`, editAndReload);
    });
  }

  for (const framework of ['vue', 'svelte']) {
    void it(`a reactive object of ${framework} goes into the state, and stays editable`, async (test) => {
      await visit(`${await serve(test, 'vite', 'dev')}/${framework}.html`, async (page) => {
        await page.getByRole('checkbox').check();
        await shows(page, '2 {"tags":["new"],"extras":{"size":1}}');
      });
    });
  }

  void it('angular shows a signal, and disposes of the runtime with the app', async (test) => {
    await visit(`${await serve(test, 'vite', 'dev')}/angular.html`, async (page) => {
      await like(page, 'Thanks for 1');
      await assert.rejects(
        page.evaluate("app.destroy(), runtime.dispatch({ type: 'late' })"),
        /disposed/,
      );
    });
  });

  void it('all four work in a production build, and a watched query follows its input', async (test) => {
    run(APP, bin('vite'), 'build');
    const address = await serve(test, 'vite', 'preview');
    for (const framework of ['react', 'vue', 'svelte', 'angular']) {
      await visit(`${address}/${framework}.html`, async (page) => {
        await like(page, 'Thanks for 1');
        if (framework === 'react') return;
        await shows(page, 'All about a');
        await page.evaluate("void showSummary('b')");
        await shows(page, 'All about b');
      });
    }
  });
});

void describe('Next.js', () => {
  void it('hydrates under StrictMode, takes hot updates, and loads after them', async (test) => {
    await visit(`${await serve(test, 'next', 'dev')}/a`, async (page) => {
      await shows(page, 'Post a');
      // The likes are stored, and the layout's runtime outlives the page.
      await editAndReload(page, 'Cheers for 22');
      await openNextPost(page);
      await like(page, 'Cheers for 32');
    });
  });

  void it('gives each request its own state in production, beside the stored one', async (test) => {
    run(APP, bin('next'), 'build');
    const address = await serve(test, 'next', 'start');
    const ids = ['a', 'b', 'c', 'd'];
    const pages = await Promise.all(
      ids.map(async (id) => (await fetch(`${address}/${id}`)).text()),
    );
    assert.deepEqual(
      pages.map(
        (html) => /<h1>Post (.*?)<\/h1><p>All about \1<\/p><button>Like this/.exec(html)?.[1],
      ),
      ids,
    );
    await visit(`${address}/a`, async (page) => {
      await like(page, 'Thanks for 1');
      await openNextPost(page);
      await like(page, 'Thanks for 2');
      await page.goBack();
      await shows(page, 'Post a');
      await page.reload({ waitUntil: 'networkidle' });
      await like(page, 'Thanks for 3');
    });
  });
});

for (const [react, reactRedux] of OLDER_PEERS) {
  void it(`the hooks pass their specs on React ${react} with react-redux ${reactRedux}`, () => {
    const folder = path.join(TEMP, `react-${react}-${reactRedux}`);
    mkdirSync(folder);
    writeFileSync(path.join(folder, 'package.json'), '{ "private": true }');
    run(
      folder,
      'npm',
      ...INSTALL,
      `react@${react}`,
      `react-dom@${react}`,
      `react-redux@${reactRedux}`,
    );

    const config = JSON.parse(readFileSync('jest.config.json', 'utf8')) as {
      moduleNameMapper: object;
    };
    const moduleNameMapper = {
      '^(react|react-dom|react-redux)(/.*)?$': path.join(folder, 'node_modules/$1$2'),
      ...config.moduleNameMapper,
    };
    // The compiled specs are built for React 19.
    const testPathIgnorePatterns = react.startsWith('18.') ? ['compiled'] : [];
    const older = JSON.stringify({
      ...config,
      rootDir: ROOT,
      moduleNameMapper,
      testPathIgnorePatterns,
    });
    run(ROOT, 'npx', 'jest', '-i', '--config', older, 'spec/react', 'spec/compat/react-redux');
  });
}
