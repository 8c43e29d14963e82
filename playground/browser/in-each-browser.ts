import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import type { Browser } from 'puppeteer-core';
import { BROWSERS, launchBrowser, type BrowserName } from '../../spec/browser/persist/browsers';
import type { NoteStore } from '../server/note-store';
import { startNetwork } from './network';
import { Tab } from './tab';
import { playground } from './visit';

const browsers = new Map<BrowserName, Promise<Browser>>();
after(() => Promise.all([...browsers.values()].map(async (each) => (await each).close())));

interface Scene {
  /** Opens a tab, which shares its storage with the scene's other tabs. */
  readonly open: (path: string, width?: number, height?: number) => Promise<Tab>;
  readonly network: Awaited<ReturnType<typeof startNetwork>>;
  /** The server's notes. Those of `redux` and `tslib` are deleted first. */
  readonly server: NoteStore;
}

/** A test in Chromium and in Firefox, which fails if a page throws. */
export function inEachBrowser(title: string, play: (scene: Scene) => Promise<void>): void {
  for (const name of BROWSERS) {
    void test(`${name}: ${title}`, async () => {
      const launching = browsers.get(name) ?? launchBrowser(name);
      browsers.set(name, launching);
      const context = await (await launching).createBrowserContext();
      const network = await startNetwork(playground.url);
      const server = playground.api.notes;
      for (const { id } of [...server.list('redux'), ...server.list('tslib')]) server.delete(id);
      const thrown: string[] = [];

      async function open(path: string, width = 1280, height = 800) {
        const page = await context.newPage();
        page.on('pageerror', (error) => thrown.push(String(error)));
        await page.setViewport({ width, height });
        await page.goto(network.url + path);
        await page.waitForSelector('h1');
        return new Tab(page);
      }
      try {
        await play({ open, network, server });
        // Firefox counts a socket that can't connect as an error, and Vite's own client rejects.
        assert.deepEqual(
          thrown.filter((text) => !/ws:\/\/|WebSocket closed/.test(text)),
          [],
        );
      } finally {
        await context.close();
        network.close();
      }
    });
  }
}
