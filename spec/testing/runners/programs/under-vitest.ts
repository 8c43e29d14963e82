import { expectEpic, expectEpicAsync } from 'epic-runtime/testing';
import { of, tap } from 'rxjs';
import { test, vi } from 'vitest';
import { checkRunner } from '../under-any-runner';

checkRunner({
  test,
  fakeTimers: (now) => void vi.useFakeTimers(now === undefined ? {} : { now }),
  realTimers: () => void vi.useRealTimers(),
  tick: (ms) => void vi.advanceTimersByTime(ms),
  spy: (implementation) => vi.fn(implementation),
});

test('the console, which Vitest sends to another process, is no real I/O', async () => {
  const a = { type: 'a' };
  const epic = () => of(a).pipe(tap(console.log));
  expectEpic(epic, { expected: ['(a|)', { a }] });
  await new Promise((resolve) => setTimeout(resolve, 10));
  await expectEpicAsync(epic, { expected: ['(a|)', { a }] });
});
