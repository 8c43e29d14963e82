import { expectEpic, expectEpicAsync, sweepRuntime } from 'epic-runtime/testing';
import type { Action } from 'redux';
import { ignoreElements, mergeMap, of, tap, type Observable } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { checkRunner } from '../under-any-runner';
import { loadNotes } from '../../../sweep/imported-service';

vi.mock('../../../sweep/imported-service', async () => {
  const { anyService } = await import('epic-runtime/testing');
  return anyService('notes');
});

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

test('anyService stands in for an imported module', async () => {
  const epic = (action$: Observable<Action>) => action$.pipe(mergeMap(loadNotes), ignoreElements());
  await expect(sweepRuntime({ epic, actions: ['a'] })).rejects.toThrow('notes.loadNotes');
});

test('expect.any works in a marble', () => {
  const expected = ['(s|)', { s: { type: 'saved', id: expect.any(String) } }] as const;
  expectEpic(() => of({ type: 'saved', id: 'a7' }), { expected });
});
