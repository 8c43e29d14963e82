import { mock, test } from 'node:test';
import { checkRunner } from '../under-any-runner';

checkRunner({
  test,
  fakeTimers: (now = 0) =>
    mock.timers.enable({ apis: ['setTimeout', 'setInterval', 'setImmediate', 'Date'], now }),
  realTimers: () => mock.timers.reset(),
  tick: (ms) => mock.timers.tick(ms),
  spy: (implementation) => mock.fn(implementation),
});
