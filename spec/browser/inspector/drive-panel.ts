// Reads and clicks the inspector with Puppeteer, which drives both Chromium and Firefox.
import assert from 'node:assert/strict';
import type { ElementHandle, Page } from 'puppeteer-core';

/** The first element in the inspector that matches `selector` and has `text`, once there is one. */
export async function find(
  page: Page,
  selector: string,
  text = '',
): Promise<ElementHandle<HTMLElement>> {
  const found = await page
    .waitForFunction(
      (query, wanted) => {
        const root = document.querySelector('epic-runtime-inspector')?.shadowRoot;
        return [...(root?.querySelectorAll(query) ?? [])].find((each) =>
          each.textContent.includes(wanted),
        );
      },
      { polling: 20, timeout: 20_000 },
      selector,
      text,
    )
    .catch(() => assert.fail(`The inspector has no ${selector} with "${text}".`));
  return found as ElementHandle<HTMLElement>;
}

export async function press(page: Page, text: string): Promise<void> {
  await (await find(page, 'button', text)).click();
}

export function textsOf(page: Page, selector: string): Promise<string[]> {
  return page.$$eval(`epic-runtime-inspector >>> ${selector}`, (all) =>
    all.map((each) => each.textContent),
  );
}

export async function copyTest(page: Page): Promise<string> {
  await press(page, 'Copy as marble test');
  return (await find(page, '.copied pre')).evaluate((each) => each.textContent);
}
