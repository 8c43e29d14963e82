// The guide's samples for React, Angular, Vue and Svelte, as four pages of one Vite app.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { before, it } from 'node:test';
import { editAndReload } from './hot-updates.mjs';
import { run, serve } from './programs.mjs';
import { like, shows, visit } from './visitor.mjs';
import { bin, createApp } from './workspace.mjs';

const SECTIONS = ['React with Vite', 'Angular', 'Vue', 'Svelte'];

export function checkVite(): void {
  let app: string;

  before(async () => {
    app = createApp(['vite', 'angular', 'vue', 'svelte'], ({ headings: [section = ''] }) =>
      SECTIONS.includes(section),
    );
    await run(app, [bin('ngc'), '-p', 'tsconfig.angular.json']);
  });

  void it('the samples for React, Vue and Svelte type-check', async () => {
    await run(app, [bin('vue-tsc')]);
    await run(app, [bin('svelte-check'), '--tsconfig', 'tsconfig.json', '--fail-on-warnings']);
  });

  void it('all four work in a production build, and a watched query follows its input', async (test) => {
    await run(app, [bin('vite'), 'build']);
    const address = await serve(test, app, [bin('vite'), 'preview']);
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

  void it('in development', async (test) => {
    const address = await serve(test, app, [bin('vite'), 'dev']);

    for (const framework of ['vue', 'svelte']) {
      await test.test(
        `a reactive object of ${framework} goes into the state, and stays editable`,
        () =>
          visit(`${address}/${framework}.html`, async (page) => {
            await page.getByRole('checkbox').check();
            await shows(page, '2 {"tags":["new"],"extras":{"size":1}}');
          }),
      );
    }

    await test.test('angular shows a signal, and disposes of the runtime with the app', () =>
      visit(`${address}/angular.html`, async (page) => {
        await like(page, 'Thanks for 1');
        await assert.rejects(
          page.evaluate("app.destroy(), runtime.dispatch({ type: 'late' })"),
          /disposed/,
        );
      }),
    );
  });

  for (const framework of ['react', 'vue', 'svelte']) {
    void it(`${framework} keeps its state through hot updates, and loads after them`, async (test) => {
      const address = await serve(test, app, [bin('vite'), 'dev']);
      for (const name of ['thanks.ts', 'likes.ts']) {
        const source = readFileSync(path.join(app, name));
        test.after(() => writeFileSync(path.join(app, name), source));
      }
      await visit(`${address}/${framework}.html`, (page) =>
        editAndReload(page, app, 'Cheers for 10'),
      );
    });
  }
}
