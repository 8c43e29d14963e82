// Playwright can't drive an installed Firefox, so the tests for both browsers use Puppeteer.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ElementHandle, KeyInput, Page } from 'puppeteer-core';

/** Waits until `read` gives `expected`, and fails with what it gave last. */
export async function becomes<Value>(read: () => Value | Promise<Value>, expected: Value) {
  const end = Date.now() + 30_000;
  for (;;) {
    try {
      assert.deepEqual(await read(), expected);
      return;
    } catch (error) {
      if (Date.now() > end) throw error;
    }
    await sleep(30);
  }
}

/** One tab of the playground, as a user works it. */
export class Tab {
  constructor(readonly page: Page) {}

  texts(selector: string) {
    return this.page.$$eval(selector, (all) => all.map(({ textContent }) => textContent));
  }

  notes() {
    return this.texts('.notes .text');
  }

  async shows(text: string, expected = true) {
    const read = async () => {
      const [all = ''] = await this.texts('#root');
      return all.includes(text) === expected || all;
    };
    await becomes(read, true);
  }

  /** The button, link, switch or field with this name. */
  async control(name: string) {
    const found = await this.page.waitForFunction(
      (wanted) =>
        [...document.querySelectorAll('a, button, input')].find(
          (it) => (it.ariaLabel ?? (it.closest('label') ?? it).textContent) === wanted,
        ),
      { polling: 30 },
      name,
    );
    return found as ElementHandle<HTMLInputElement>;
  }

  async click(name: string, count = 1) {
    // A row may be rendered anew between the search and the click.
    await becomes(async () => {
      const control = await this.control(name);
      await control.evaluate((it) => it.scrollIntoView({ block: 'center' }));
      await control.click({ count });
    }, undefined);
  }

  /** Types over what a field has. */
  async type(name: string, text: string) {
    await (
      await this.control(name)
    ).evaluate((field) => {
      field.focus();
      field.select();
    });
    await this.page.keyboard.type(text);
  }

  press(key: KeyInput) {
    return this.page.keyboard.press(key);
  }

  async addNotes(...texts: string[]) {
    for (const text of texts) {
      await this.type('New note', text);
      await this.press('Enter');
    }
  }

  async editNote(old: string, text: string) {
    await this.click(`Edit “${old}”`);
    await this.type('Text of the note', text);
    await this.press('Enter');
  }

  /** Presses Tab until this control has the focus, and says how often that was. */
  async tabTo(name: string) {
    const control = await this.control(name);
    let presses = 0;
    while (!(await control.evaluate((it) => it === document.activeElement))) {
      assert.ok(presses++ < 30, `Tab never reached "${name}".`);
      await this.press('Tab');
    }
    return presses;
  }
}
