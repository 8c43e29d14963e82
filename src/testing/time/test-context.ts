import { nodeModule } from './node-module.js';

interface Storage {
  run<Result>(store: object, callback: () => Result): Result;
  getStore(): object | undefined;
  disable(): void;
}

const hooks = nodeModule('async_hooks') as { AsyncLocalStorage: new () => Storage } | undefined;
const storage = hooks && new hooks.AsyncLocalStorage();
let depth = 0;

/** Runs `test` so that all the code that it sets off, however late, is known to be a test's. */
export async function asTest<Result>(test: () => Promise<Result>): Promise<Result> {
  if (!storage) return test();
  depth++;
  try {
    return await storage.run({}, test);
  } finally {
    // While it is on, every Promise of the process is slower.
    if (!--depth) storage.disable();
  }
}

/** What stands for the test that set off the running code, if one did. */
export function currentTest(): object | undefined {
  return storage?.getStore();
}

/** Whether the running code is known to be no test's, such as a heartbeat. A browser can't tell. */
export function isOutsideTests(): boolean {
  return depth > 0 && !currentTest();
}
