import assert from 'node:assert/strict';
import { byModule, upTo, type App } from '../contenders/contender';
import type { RuntimeAppOptions } from '../contenders/epic-runtime';
import { timeIt } from '../time-it';

const CONTENDERS = {
  'epic-runtime': () => import('../contenders/epic-runtime'),
  'redux-observable': () => import('../contenders/redux-observable'),
  'RTK listeners': () => import('../contenders/listener-middleware'),
  'redux-saga': () => import('../contenders/redux-saga'),
  effector: () => import('../contenders/effector'),
};

export type Contender = keyof typeof CONTENDERS;
export type AppJob = RuntimeAppOptions & { readonly contender: Contender };

async function build(job: AppJob): Promise<App> {
  return (await CONTENDERS[job.contender]()).createApp(job);
}

/** Fails unless the subscriber's state shows `asks` answers, spread over the modules in turn. */
function checkState(app: App, { modules, idleSlices = 0, churn }: AppJob, asks: number): void {
  const left = churn && !churn.dropState ? churn.modules : idleSlices;
  const answersOf = (n: number): number =>
    n < modules ? Math.ceil((asks - n) / modules) + 0 : (churn?.uses ?? 0);
  assert.deepEqual(
    app.seen(),
    byModule(modules + left, (n) => ({ answers: answersOf(n) })),
  );
}

export async function roundTrip(job: AppJob): Promise<number> {
  const app = await build(job);
  let asks = 0;
  const time = await timeIt((count) => {
    for (let n = 0; n < count; n++) app.ask(asks++ % job.modules);
  });
  checkState(app, job, asks);
  return time;
}

export async function unhandledAction(job: AppJob): Promise<number> {
  const app = await build(job);
  const time = await timeIt((count) => {
    for (let n = 0; n < count; n++) app.ignore();
  });
  app.ask(0);
  checkState(app, job, 1);
  return time;
}

export async function sliceSubscribers(job: AppJob): Promise<number> {
  const app = await build(job);
  let asks = 0;
  let calls = 0;
  for (const n of upTo(job.modules)) app.watch(n, () => calls++);
  const time = await timeIt((count) => {
    for (let n = 0; n < count; n++) app.ask(asks++ % job.modules);
  });
  checkState(app, job, asks);
  assert.equal(calls, asks);
  return time;
}

/** Defines the modules, starts them, makes one round trip and disposes. */
export async function lifetime(job: AppJob): Promise<number> {
  const { createApp } = await CONTENDERS[job.contender]();
  let last: App | undefined;
  const time = await timeIt((count) => {
    for (let n = 0; n < count; n++) {
      last = createApp(job);
      last.ask(0);
      last.dispose();
    }
  });
  assert.ok(last);
  checkState(last, job, 1);
  return time;
}

/** By how many bytes the heap grows between 10,000 and 1,000,000 round trips. */
export async function heapGrowth(job: AppJob): Promise<number> {
  const app = await build(job);
  let asks = 0;
  const heapAfter = (total: number): number => {
    while (asks < total) app.ask(asks++ % job.modules);
    assert.ok(globalThis.gc, 'Run Node with --expose-gc.');
    globalThis.gc();
    return process.memoryUsage().heapUsed;
  };
  const early = heapAfter(10_000);
  const growth = heapAfter(1_000_000) - early;
  checkState(app, job, asks);
  return growth;
}
