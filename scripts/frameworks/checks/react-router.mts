// The guide's React Router app, in framework mode.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { run, serve } from './programs.mjs';
import { get, like, shows, visit } from './visitor.mjs';
import { bin, createApp } from './workspace.mjs';

export function checkReactRouter(): void {
  void it('type-checked, built and served', async (test) => {
    const app = createApp(
      ['react-router'],
      ({ name, headings: [section] }) => section === 'React Router' || name === 'LikeButton.tsx',
    );
    await run(app, [bin('react-router'), 'typegen']);
    await run(app, [bin('tsc'), '-p', 'tsconfig.router.json']);
    await run(app, [bin('react-router'), 'build']);
    const address = await serve(test, app, [bin('react-router-serve'), 'build/server/index.js']);

    await test.test("renders a loader's data on the server", async () => {
      assert.match((await get(`${address}/a`)).html, /<p>All about a<\/p><button>Like this/);
    });

    await test.test("answers 404 when a query's work throws that status", async () => {
      const { status, html } = await get(`${address}/deleted`);
      assert.equal(status, 404);
      assert.match(html, /<h1>No such article<\/h1>/);
    });

    await test.test("redirects when a query's work throws a redirect", async () => {
      const { status, location } = await get(`${address}/renamed`);
      assert.deepEqual([status, location], [302, '/a']);
    });

    await test.test(
      'hydrates, and keeps its state through a redirect and a 404 in the browser',
      () =>
        visit(
          `${address}/b`,
          async (page) => {
            await like(page, 'Thanks for 1');
            await page.getByRole('link', { name: 'renamed' }).click();
            await shows(page, 'All about a');
            await like(page, 'Thanks for 2');
            await page.getByRole('link', { name: 'deleted' }).click();
            await shows(page, 'No such article');
            await page.goBack();
            await shows(page, 'All about a');
            await like(page, 'Thanks for 3');
          },
          /^Failed to load resource: .* 404/,
        ),
    );
  });
}
