// Builds the apps of docs/guides/frameworks.md from the packed package, outside the checkout, and uses them
// in Chromium. The checks are in scripts/frameworks/checks, and the files that the page leaves out are
// in the folders beside it. To run some of the checks: npm run test:frameworks -- next react-router
import { rmSync } from 'node:fs';
import { after, before, describe } from 'node:test';
import { checkNext } from './frameworks/checks/next.mjs';
import { checkOlderReact } from './frameworks/checks/older-react.mjs';
import { checkReactRouter } from './frameworks/checks/react-router.mjs';
import { closeBrowser } from './frameworks/checks/visitor.mjs';
import { checkVite } from './frameworks/checks/vite.mjs';
import { installFrameworks, TEMP } from './frameworks/checks/workspace.mjs';

const APPS = { vite: checkVite, next: checkNext, 'react-router': checkReactRouter };
const NAMES = [...Object.keys(APPS), 'older-react'];
/** The last resort for a wait with no limit of its own, such as a script in a frozen page. */
const timeout = 20 * 60_000;

const chosen = process.argv.length > 2 ? process.argv.slice(2) : NAMES;
const unknown = chosen.find((name) => !NAMES.includes(name));
if (unknown) throw new Error(`There is no check "${unknown}". Choose from ${NAMES.join(', ')}.`);

after(async () => {
  await closeBrowser();
  rmSync(TEMP, { recursive: true, force: true });
});

// The apps spend much of their time waiting, so the specs for older versions run beside them.
void describe('frameworks', { concurrency: 2, timeout }, () => {
  const apps = Object.entries(APPS).filter(([name]) => chosen.includes(name));
  if (apps.length > 0) {
    void describe('apps', { concurrency: 1 }, () => {
      before(installFrameworks);
      for (const [name, check] of apps) void describe(name, check);
    });
  }
  if (chosen.includes('older-react'))
    void describe('older-react', { concurrency: 1 }, checkOlderReact);
});
