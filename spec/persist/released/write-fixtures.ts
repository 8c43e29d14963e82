// Builds a released commit with its own script, runs it in Chromium, and keeps what it has stored:
//   npx tsx spec/persist/released/write-fixtures.ts <commit>
// Run it once for each release. It never replaces a fixture.
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import type { Page } from 'puppeteer-core';
import { launchBrowser } from '../../browser/persist/browsers';
import { bundle, serve } from '../../browser/persist/site';
import { checkOut } from './check-out';

type Visit = (query: string, script?: string) => Promise<Page>;

const leave = (tab: Page) => tab.goto('about:blank');

const FIRST_RELEASE: Record<string, (visit: Visit) => Promise<unknown>> = {
  records: (visit) =>
    visit(
      'prefix=app',
      `send('todos/add', { text: 'Käse 🧀 "quoted"', due: null, tabs: { since: 1, saved: {} } });
       send('count/set', 0);
       send('editor/set', { text: 'Dear Sir', cursor: 8 });
       await saved.flush()`,
    ),
  nullSlices: (visit) =>
    visit('prefix=app', `send('user/set', null); send('selection/set', null); await saved.flush()`),
  removedField: (visit) =>
    visit('prefix=app', `send('settings/set', { theme: 'dark' }); await saved.flush()`),
  serialized: (visit) =>
    visit('prefix=rich', `send('seen/add', new Map([['rxjs', new Date(0)]])); await saved.flush()`),
  async backups(visit) {
    for (const text of [
      '{"format":1,"version":2,"data":["cut',
      '{"format":1,"version":1,"data":["old"]}',
    ]) {
      await visit('', `localStorage.setItem('app:todos', '${text}')`);
      await leave(await visit('prefix=app', `send('todos/add', 'new'); await saved.flush()`));
    }
  },
};

const LATER_RELEASES: typeof FIRST_RELEASE = {
  async receipts(visit) {
    await visit('prefix=app', `send('todos/add', 'one'); await saved.flush()`);
    await visit('prefix=app', `send('todos/add', 'two'); await saved.flush()`);
    await visit(
      'prefix=app',
      `send('todos/add', 'three'); send('user/set', null); await saved.flush()`,
    );
  },
  async receiptsAfterSignOut(visit) {
    await visit('prefix=account', `send('todos/add', 'secret'); await saved.flush()`);
    await visit(
      'prefix=account',
      `send('signedOut'); await saved.flush(); send('todos/add', 'next user'); await saved.flush()`,
    );
  },
  async noteWithRecord(visit) {
    const script = `send('todos/add', 'saved'); await saved.flush(); hang(); send('todos/add', 'unsaved')`;
    await leave(await visit('prefix=app&indexedDB', script));
  },
  async noteWithActions(visit) {
    const other = await visit('prefix=rich&indexedDB');
    const closing = await visit('prefix=rich&indexedDB');
    await other.evaluate(`send('seen/add', 'other tab'); saved.flush()`);
    await leave(other);
    await closing.evaluate(`hang(); send('seen/add', new Date(0))`);
    await leave(closing);
  },
  async noteOfSignOut(visit) {
    const script = `send('todos/add', 'secret'); send('count/set', 7); await saved.flush();
      hang(); send('signedOut'); send('todos/add', 'next user')`;
    await leave(await visit('prefix=account&indexedDB', script));
  },
};

const WITH_QUERIES: typeof FIRST_RELEASE = {
  // More than 16 entries split the tree. Book 40 has never had data, and book 2 has older data.
  query: (visit) =>
    visit(
      'library',
      `for (let id = 0; id < 40; id++) await runtime.request(book, { id });
       server.isOffline = true;
       for (const id of [2, 40]) await runtime.request(book, { id }).catch(() => {});
       server.isOffline = false;
       runtime.dispatch(annotate.request({ book: 1, text: 'unconfirmed' }));
       await saved.flush()`,
    ),
  outbox: (visit) =>
    visit(
      'library',
      `server.isOffline = true;
       for (const text of ['first', 'Käse 🧀', 'last']) runtime.dispatch(annotate.request({ book: 1, text }));
       while (!(runtime.getState().outbox[0]?.tries > 1)) await new Promise((go) => setTimeout(go, 10));
       await saved.flush()`,
    ),
  // A record from before the last sign-out turns up again. Only the marker shows that it is stale.
  async marker(visit) {
    // Beside another tab, each record says which generation it is from.
    const other = await visit('prefix=account');
    const tab = await visit(
      'prefix=account',
      `send('signedOut'); send('todos/add', 'secret'); await saved.flush();
       window.stale = localStorage.getItem('account:todos');
       send('signedOut'); send('count/set', 7); await saved.close()`,
    );
    await other.evaluate('saved.close()');
    await tab.evaluate(`localStorage.setItem('account:todos', stale)`);
  },
};

async function writeFixtures(release: string): Promise<void> {
  const folder = checkOut(release);
  execFileSync(process.execPath, ['scripts/build.mjs'], { cwd: folder, stdio: 'inherit' });
  const hasQueries = existsSync(`${folder}/src/query`);
  const page = hasQueries ? 'library-page' : 'page';
  const script = bundle(`spec/persist/released/${page}.ts`, `${folder}/dist/esm`);
  const [server, browser] = [await serve(() => script), await launchBrowser('Chromium')];
  const scenes = {
    ...FIRST_RELEASE,
    ...(release !== 'c5a9555' && LATER_RELEASES),
    ...(hasQueries && WITH_QUERIES),
  };
  const fixtures: Record<string, unknown> = {};
  try {
    for (const [name, play] of Object.entries(scenes)) {
      const context = await browser.createBrowserContext();
      const visit: Visit = async (query, steps = '') => {
        const tab = await context.newPage();
        await tab.goto(`${server.url}?${query}`);
        await tab.evaluate(`(async () => { await started; ${steps} })()`);
        return tab;
      };
      await play(visit);
      fixtures[name] = await (
        await visit('')
      ).evaluate('(async () => ({ ...(await contents()), markers: await window.markers?.() }))()');
      await context.close();
    }
  } finally {
    await browser.close();
    await server.close();
  }
  const text = `${JSON.stringify(fixtures, null, 2)}\n`;
  writeFileSync(`spec/persist/fixtures/${release}.json`, text, { flag: 'wx' });
}

void writeFixtures(process.argv[2] ?? 'HEAD');
