/** @jest-environment jsdom */
import { promisify } from 'node:util';
import { expectEpicAsync } from 'epic-runtime/testing';
import * as fc from 'fast-check';
import { defer, ignoreElements, NEVER } from 'rxjs';
import { seeded } from '../../properties/seed';

const inATest = (work: () => Promise<void>) =>
  expectEpicAsync(() => defer(work).pipe(ignoreElements()), { expected: '|' });

const step = fc.record({
  kind: fc.constantFrom('timeout', 'interval', 'frame', 'clear'),
  delay: fc.constantFrom(0, 0, 1, 2, 2.7, 16, NaN, 2 ** 31),
  children: fc.nat(2),
});
type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

/** Takes the first steps now, and each later one from a timer. The log has what ran, and when. */
function play(steps: readonly Step[]) {
  const log: string[] = [];
  const handles: number[] = [];
  const began = Date.now();
  let taken = 0;

  function take() {
    const index = taken++;
    if (!steps[index]) return;
    const { kind, delay, children } = steps[index];
    let turns = 0;
    const run = () => {
      log.push(`${index} at ${Date.now() - began}`);
      if (kind === 'interval' && ++turns === 3) clearInterval(handle);
      for (let child = 0; child < children; child++) take();
    };
    const handle =
      kind === 'interval' ? window.setInterval(run, delay) : window.setTimeout(run, delay);
    if (kind === 'frame') requestAnimationFrame(run);
    if (kind === 'clear') clearTimeout(handles.shift());
    handles.push(handle);
  }
  for (let first = 0; first < 3; first++) take();
  return log;
}

it("runs timers in the same order and at the same times as Jest's fake timers", () =>
  fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 12 }), async (steps) => {
      jest.useFakeTimers({ now: 0 });
      const theirs = play(steps);
      jest.runAllTimers();
      jest.useRealTimers();

      let ours: string[] = [];
      await expectEpicAsync(() => ((ours = play(steps)), NEVER), { expected: '' });
      expect(ours).toEqual(theirs);
    }),
    seeded(100),
  ));

it('makes real dates, at the virtual time', () =>
  inATest(() => {
    class Day extends Date {}
    expect([new Date().getTime(), new Day().getTime(), new Date(5).getTime()]).toEqual([0, 0, 5]);
    expect([new Day() instanceof Day, new Date().constructor.name]).toEqual([true, 'Date']);
    expect([Date(), Date.UTC(1970, 0, 2)]).toEqual([new Date(0).toString(), 86_400_000]);
    return Promise.resolve();
  }));

it('has a setTimeout that can be promisified', () =>
  expectEpicAsync(() => defer(() => promisify(setTimeout)(3, { type: 'a' })), {
    expected: ['---(a|)', { a: { type: 'a' } }],
  }));
