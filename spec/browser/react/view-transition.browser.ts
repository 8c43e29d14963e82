import assert from 'node:assert/strict';
import path from 'node:path';
import { after, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildSync } from 'esbuild';
import { launchChromium } from '../../../playground/browser/chromium';

const HTML =
  '<style>@font-face{font-family:web;src:url(/font)}</style><main></main><script src="/page.js"></script>';
const script = buildSync({
  entryPoints: [path.join(__dirname, 'page.tsx')],
  bundle: true,
  write: false,
  define: { 'process.env.NODE_ENV': '"production"' },
}).outputFiles[0]?.text;

const browser = launchChromium();
after(async () => (await browser).close());

for (const [font, layout] of [
  ['serif', 'at once'],
  ['web', 'held back'],
] as const) {
  void it(`a child's actions reach the module in a ViewTransition whose layout effects run ${layout}`, async () => {
    const page = await (await browser).newPage();
    await page.route('**/*', async (route) => {
      const { pathname } = new URL(route.request().url());
      if (pathname === '/font') await sleep(100);
      await route.fulfill(
        pathname === '/'
          ? { contentType: 'text/html', body: HTML }
          : { body: pathname === '/page.js' ? (script ?? '') : '' },
      );
    });
    await page.goto(`http://localhost/#${font}`);
    await page.click('button');
    await page
      .getByText('Page: opened loaded toasted', { exact: true })
      .waitFor({ timeout: 10_000 });
    assert.equal(await page.getAttribute('body', 'data-layout'), layout);
  });
}
