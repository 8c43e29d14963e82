import type { Runner } from './under-any-runner';

export const jestRunner: Runner = {
  test: it,
  fakeTimers: (now) => jest.useFakeTimers(now === undefined ? {} : { now }),
  realTimers: () => jest.useRealTimers(),
  tick: (ms) => jest.advanceTimersByTime(ms),
  spy: (implementation) => jest.fn(implementation),
};
