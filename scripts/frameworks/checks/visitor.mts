// What a visitor does with an app, in Chromium or with a bare request.
import assert from 'node:assert/strict';
import type { Browser, Page } from 'playwright-core';
import { launchChromium } from '../../../playground/browser/chromium';

/** A development server compiles a page when it is first asked for. */
const LOAD_MS = 120_000;
const ANSWER_MS = 40_000;

let launching: Promise<Browser> | undefined;

export async function closeBrowser(): Promise<void> {
  await (await launching)?.close();
}

/** Asks for a page and follows no redirect. It fails if the whole answer doesn't come in time. */
export async function get(
  url: string,
): Promise<{ status: number; location: string | null; html: string }> {
  try {
    const signal = AbortSignal.timeout(ANSWER_MS);
    const response = await fetch(url, { redirect: 'manual', signal });
    const { status, headers } = response;
    return { status, location: headers.get('location'), html: await response.text() };
  } catch (cause) {
    throw new Error(`${url} gave no whole answer.`, { cause });
  }
}

/** Uses a page, and fails if it has thrown, or has printed a warning that isn't `expected`. */
export async function visit(
  url: string,
  use: (page: Page) => Promise<void>,
  expected?: RegExp,
): Promise<void> {
  const page = await (await (launching ??= launchChromium())).newPage();
  const problems: string[] = [];
  page.setDefaultTimeout(ANSWER_MS);
  page.on('pageerror', ({ message }) => problems.push(message));
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) problems.push(message.text());
  });
  try {
    await page.goto(url, { waitUntil: 'networkidle', timeout: LOAD_MS });
    await use(page);
  } catch (error) {
    problems.push(String(error), `The page shows: ${await page.innerText('body').catch(String)}`);
  }
  await page.close();
  assert.deepEqual(
    problems.filter((problem) => !expected?.test(problem)),
    [],
  );
}

export const shows = (page: Page, text: string): Promise<void> =>
  page.getByText(text, { exact: true }).filter({ visible: true }).first().waitFor();

export async function like(page: Page, answer: string): Promise<void> {
  await page.getByRole('button', { name: /^(Like|Thanks|Cheers)/ }).click();
  await shows(page, answer);
}
