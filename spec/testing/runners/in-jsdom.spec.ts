/** @jest-environment jsdom */
import { expectEpicAsync } from 'epic-runtime/testing';
import { defer } from 'rxjs';
import { jestRunner } from './jest-runner';
import { checkRunner } from './under-any-runner';

checkRunner(jestRunner);

it("has animation frames, and doesn't take jsdom's own timers for real I/O", () => {
  const epic = () =>
    defer(async () => {
      localStorage.setItem('seen', 'yes');
      await new Promise(requestAnimationFrame);
      return { type: 'drawn' };
    });
  return expectEpicAsync(epic, { expected: ['16ms (d|)', { d: { type: 'drawn' } }] });
});
