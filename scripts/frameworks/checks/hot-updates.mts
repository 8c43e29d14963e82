// Edits the guide's modules while a page of a development server is open.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { like } from './visitor.mjs';

/** How long to wait for each save of an edit to reach the page. */
const WAITS_MS = [3000, 6000, 15_000, 40_000];

/** Edits a file, and waits until the page has run its new version. */
async function hotEdit(page: Page, file: string, from: string, to: string): Promise<void> {
  const name = path.basename(file);
  const source = readFileSync(file, 'utf8');
  assert.ok(source.includes(from), `${name} has no "${from}".`);
  const mark = `Object.assign(globalThis, { '${name}': true });\n`;
  // Saved again if need be, in case the server wasn't yet watching the file for this page.
  for (const [save, timeout] of WAITS_MS.entries()) {
    writeFileSync(file, `${source.replace(from, to)}${mark}void ${save};\n`);
    try {
      await page.waitForFunction(`globalThis['${name}']`, null, { timeout });
      break;
    } catch (error) {
      if (save === WAITS_MS.length - 1) throw error;
      console.log(`The edit of ${name} hasn't reached the page, so it is saved again.`);
    }
  }
  // The frameworks render the new version a moment later, and say nothing of it.
  await sleep(2000);
}

/** Edits a module and then the one that it requires, and reloads the page. */
export async function editAndReload(page: Page, app: string, afterReload: string): Promise<void> {
  await like(page, 'Thanks for 1');
  await hotEdit(page, path.join(app, 'thanks.ts'), 'Thanks for', 'Cheers for');
  await like(page, 'Cheers for 2');
  await hotEdit(page, path.join(app, 'likes.ts'), 'count + 1', 'count + 10');
  await like(page, 'Cheers for 12');
  await page.reload({ waitUntil: 'networkidle' });
  await like(page, afterReload);
}
