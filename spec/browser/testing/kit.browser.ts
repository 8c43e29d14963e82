import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { build } from 'esbuild';
import type { Browser, Page } from 'playwright-core';
import { launchChromium } from '../../../playground/browser/chromium';
import { serve } from '../../support/http-server';
import type { tests } from './page';

let browser: Browser;
let page: Page;
let server: Awaited<ReturnType<typeof serve>>;
const received = new Set<unknown>();

before(async () => {
  const entryPoints = ['spec/browser/testing/page.ts'];
  const { outputFiles } = await build({ entryPoints, bundle: true, write: false });
  server = await serve(({ method, headers }, response) => {
    received.add(headers.upgrade ?? method);
    response.end('<!doctype html>');
  });
  browser = await launchChromium();
  page = await browser.newPage();
  await page.goto(server.url);
  await page.addScriptTag({ content: outputFiles[0]!.text });
});
after(() => Promise.all([browser.close(), server.close()]));

const run = (name: keyof typeof tests) => page.evaluate(`tests.${name}()`);

void test('the testing kit runs marbles in a browser, bundled with no polyfill', async () => {
  await run('marbles');
});

void test('an async test waits for a Blob and for a Response', async () => {
  await run('blob');
  await run('response');
});

void test('a failure names the real I/O that virtual time does not wait for', () =>
  assert.rejects(run('io'), /doesn't wait for real I\/O, such as fetch, IndexedDB/));

void test('the sweep finds a fault, and lets nothing reach the server', async () => {
  await assert.rejects(run('sweep'), /DELETE \/notes fails with a network error/);
  await assert.rejects(run('socket'), /The app tried to reach 127\.0\.0\.1/);
  assert.deepEqual([...received], ['GET']);
});
