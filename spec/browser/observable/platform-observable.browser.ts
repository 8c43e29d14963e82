import assert from 'node:assert/strict';
import { after, afterEach, before, beforeEach, test } from 'node:test';
import { build } from 'esbuild';
import type { Browser, BrowserContext, Page } from 'playwright-core';
import { launchChromium } from '../../../playground/browser/chromium';
import type { Place, steps } from './page';

let browser: Browser;
let context: BrowserContext;
let page: Page;
let content: string;

before(async () => {
  const entryPoints = ['spec/browser/observable/page.ts'];
  content = (await build({ entryPoints, bundle: true, write: false })).outputFiles[0]!.text;
  browser = await launchChromium();
  context = await browser.newContext();
  await context.clock.install();
  page = await context.newPage();
});
beforeEach(async () => {
  await page.goto('about:blank');
  await page.addScriptTag({ content });
});
afterEach(async () => assert.doesNotMatch((await taken()).join(), /uncaught/));
after(() => browser.close());

const call = (step: keyof typeof steps, argument = '') =>
  page.evaluate(`steps.${step}(${JSON.stringify(argument)})`);
const taken = () => call('taken') as Promise<string[]>;

/** Takes a step, and expects all that it leads to. */
async function expectStep(step: keyof typeof steps, argument: string, expected: string[]) {
  await call(step, argument);
  assert.deepEqual(await taken(), expected);
}

for (const place of ['defineRequest', 'asyncEpic'] satisfies Place[]) {
  const begin = async () => {
    await call('load', place);
    await expectStep('dispatch', 'job/request', ['job/request', 'subscribed']);
  };
  const aborted = place === 'defineRequest' ? ['job/aborted'] : [];

  void test(`${place}: the work's last value is the result`, async () => {
    await begin();
    await expectStep('next', 'first', []);
    await expectStep('next', 'last', []);
    await expectStep('complete', '', ['torn down', 'job/success: last']);
  });

  void test(`${place}: the work's error is the failure`, async () => {
    await begin();
    await expectStep('error', 'refused', ['torn down', 'job/failure: refused']);
  });

  void test(`${place}: cancel, the time-out, release and dispose each end the work`, async () => {
    await begin();
    await expectStep('dispatch', 'job/cancel', ['torn down', 'job/cancel', ...aborted]);

    await expectStep('dispatch', 'job/request', ['job/request', 'subscribed']);
    await context.clock.runFor(60_000);
    assert.match((await taken()).join(), /^torn down,job\/failure: .* took more than 60000 ms.$/);

    await expectStep('dispatch', 'job/request', ['job/request', 'subscribed']);
    await expectStep('release', '', ['torn down', ...aborted]);

    await begin();
    await call('dispose');
    assert.ok((await taken()).includes('torn down'));
  });
}

for (const place of [
  'an epic',
  'a part of combineEpics',
  'tracked',
  'an epic, from another frame',
] satisfies Place[]) {
  void test(`${place}: values are dispatched, an error restarts it, and it may complete`, async () => {
    await expectStep('load', place, ['subscribed']);
    await expectStep('next', 'one', ['one']);
    await expectStep('error', 'lost', ['torn down', 'reported: lost', 'subscribed']);
    await expectStep('next', 'two', ['two']);
    await expectStep('complete', '', ['torn down']);
    await expectStep('whenIdle', '', []);
  });

  void test(`${place}: release and dispose each end it`, async () => {
    await expectStep('load', place, ['subscribed']);
    await expectStep('release', '', ['torn down']);
    await expectStep('load', place, ['subscribed']);
    await expectStep('dispose', '', ['torn down']);
  });
}

void test("a query's data is the last value of its work", async () => {
  assert.equal(await call('readQuery'), 'final');
});

void test("a query's read ends with its runtime", async () => {
  await call('cancelQuery');
  assert.ok((await taken()).includes('torn down'));
});

void test('an epic hears real events until it is disposed of', async () => {
  await call('listenToClicks');
  await page.mouse.click(1, 1);
  await call('dispose');
  await page.mouse.click(1, 1);
  assert.deepEqual(await taken(), ['click']);
});

void test('expectEpic compares what such an epic emits', async () => {
  await call('marbles', '(a|)');
  await assert.rejects(call('marbles', '|'), /The epic's actions/);
});

void test('work that is cancelled while it subscribes is ended at once', async () => {
  await call('cancelWhileSubscribing');
  assert.ok((await taken()).includes('active: false'));
});
