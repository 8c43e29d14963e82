// The guide's Next.js app. `cacheComponents` holds for a whole app, so two builds cover both bundlers
// and both modes. The development server runs Turbopack without it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { it, type TestContext } from 'node:test';
import type { Page } from 'playwright-core';
import { editAndReload } from './hot-updates.mjs';
import { run, serve, type Command } from './programs.mjs';
import { get, like, shows, visit } from './visitor.mjs';
import { bin, createApp, installed } from './workspace.mjs';

const next = (command: string): Command => [bin('next'), command, '--hostname', '127.0.0.1'];

function createNextApp({ cacheComponents }: { cacheComponents: boolean }): string {
  return createApp(['next'], ({ name, headings: [section, subsection] }) =>
    section === 'Next.js App Router'
      ? cacheComponents || subsection !== 'With `cacheComponents`'
      : name === 'LikeButton.tsx',
  );
}

/** The id of the post that the server has rendered in full. */
const postIn = (html: string): string | undefined =>
  /<h1>Post (\w+)<\/h1><p>All about \1<\/p><button>Like this/.exec(html)?.[1];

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

/** React marks each element that it has hydrated, so this tells a live page from the server's markup. */
async function hasHydrated(page: Page, text: string): Promise<void> {
  await shows(page, text);
  await page.waitForFunction(
    (wanted) =>
      [...document.querySelectorAll('p')].some(
        (element) =>
          element.textContent === wanted &&
          Object.keys(element).some((key) => key.startsWith('__reactProps')),
      ),
    text,
  );
}

/** What has to hold in every production build. */
async function checkPages(test: TestContext, address: string): Promise<void> {
  await test.test('gives each request its own state, beside the stored one', async () => {
    const ids = ['a', 'b', 'c', 'd'];
    const pages = await Promise.all(ids.map((id) => get(`${address}/${id}`)));
    assert.deepEqual(
      pages.map(({ html }) => postIn(html)),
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

  await test.test('renders a page that has no params', async () => {
    assert.equal(postIn((await get(`${address}/latest`)).html), 'latest');
  });

  await test.test(
    'renders and hydrates a suspending page with no prefetch, and goes on',
    async () => {
      assert.match((await get(`${address}/a/summary`)).html, /<p>All about a<\/p>/);
      await visit(`${address}/b/summary`, (page) => hasHydrated(page, 'All about b'));
      assert.equal(postIn((await get(`${address}/e`)).html), 'e');
    },
  );
}

export function checkNext(): void {
  void it("both builds of the React entry start with 'use client'", () => {
    for (const build of ['esm', 'cjs']) {
      const entry = installed(`epic-runtime/dist/${build}/react/index.js`);
      assert.match(readFileSync(entry, 'utf8'), /^("use strict";\s*)?'use client';/);
    }
  });

  void it('hydrates under StrictMode, takes hot updates, and loads after them', async (test) => {
    const app = createNextApp({ cacheComponents: false });
    await visit(`${await serve(test, app, next('dev'))}/a`, async (page) => {
      await shows(page, 'Post a');
      // The likes are stored, and the layout's runtime outlives the page.
      await editAndReload(page, app, 'Cheers for 22');
      await openNextPost(page);
      await like(page, 'Cheers for 32');
    });
  });

  void it('built with webpack', async (test) => {
    const app = createNextApp({ cacheComponents: false });
    await run(app, [bin('next'), 'build', '--webpack']);
    const address = await serve(test, app, next('start'));

    await test.test("answers 404 for notFound() in a query's work", async () => {
      assert.equal((await get(`${address}/deleted`)).status, 404);
    });

    await test.test("redirects for redirect() in a query's work", async () => {
      const { status, location } = await get(`${address}/renamed`);
      assert.deepEqual([status, location], [307, '/a']);
    });

    await test.test('has the data of a static page that suspends in its markup', async () => {
      assert.match((await get(`${address}/about`)).html, /<p>All about us<\/p>/);
      await visit(`${address}/about`, (page) => hasHydrated(page, 'All about us'));
    });

    await checkPages(test, address);
  });

  void it('built with Turbopack, under cacheComponents', async (test) => {
    const app = createNextApp({ cacheComponents: true });
    const env = { CACHE_COMPONENTS: '1' };
    await run(app, [bin('next'), 'build', '--turbopack'], env);
    const address = await serve(test, app, next('start'), env);

    await test.test("renders and hydrates a page under 'use cache'", async () => {
      assert.equal(postIn((await get(`${address}/featured`)).html), 'featured');
      await visit(`${address}/featured`, async (page) => {
        await like(page, 'Thanks for 1');
        await shows(page, 'All about featured');
      });
    });

    await test.test("shows the 404 page for notFound() in a query's work", () =>
      visit(`${address}/deleted`, (page) => shows(page, 'This page could not be found.')),
    );

    await test.test("redirects for redirect() in a query's work", () =>
      visit(`${address}/renamed`, async (page) => {
        await shows(page, 'Post a');
        assert.equal(page.url(), `${address}/a`);
      }),
    );

    await test.test('leaves a static page that suspends to the browser', async () => {
      assert.doesNotMatch((await get(`${address}/about`)).html, /All about us/);
      await visit(`${address}/about`, (page) => hasHydrated(page, 'All about us'));
    });

    await checkPages(test, address);
  });
}
