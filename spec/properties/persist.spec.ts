import fc from 'fast-check';
import { open } from '../persist/set-up';
import { seeded } from './seed';

const NAMES = ['a', 'b'];
const fate = fc.record({
  delay: fc.option(fc.nat(300), { freq: 3 }),
  outcome: fc.constantFrom('ok', 'ok', 'ok', 'ok', 'fails', 'lands and fails'),
});
const step = fc.oneof(
  { weight: 2, arbitrary: fc.record({ put: fc.constantFrom(...NAMES) }) },
  { weight: 1, arbitrary: fc.record({ wait: fc.nat(400) }) },
  { weight: 1, arbitrary: fc.constant({ flush: true }) },
);
const visit = fc.record({
  fates: fc.array(fate, { minLength: 1, maxLength: 12 }),
  steps: fc.array(step, { maxLength: 20, size: 'max' }),
  stopsAfter: fc.nat(40),
});

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

it('after any delays, failures and stops, each slice is a value that it had, no older than the last good flush', async () => {
  let goodFlushes = 0;

  await fc.assert(
    fc.asyncProperty(fc.array(visit, { minLength: 1, maxLength: 3 }), async (visits) => {
      const disk = new Map<string, string>();
      const healthy = {
        getItem: (key: string) => disk.get(key),
        setItem: (key: string, text: string) => disk.set(key, text),
        removeItem: (key: string) => disk.delete(key),
      };
      // Values only grow, so the older of two is the smaller.
      let clock = 0;
      const had = new Map(NAMES.map((name) => [name, [0]]));
      const flushed = new Map(NAMES.map((name) => [name, 0]));

      for (const { fates, steps, stopsAfter } of visits) {
        let calls = 0;
        const unreliable = <Result>(operate: () => Result) => {
          if (calls >= stopsAfter + NAMES.length) return new Promise<never>(() => undefined);
          const { delay, outcome } = fates[calls++ % fates.length]!;
          const finish = () => {
            const result = outcome === 'fails' ? undefined : operate();
            if (outcome !== 'ok') throw new Error(outcome);
            return result;
          };
          return delay === null
            ? finish()
            : new Promise((resolve) => setTimeout(resolve, delay)).then(finish);
        };
        const opening = open({
          getItem: (key) => unreliable(() => healthy.getItem(key)),
          setItem: (key, text) => unreliable(() => healthy.setItem(key, text)),
          removeItem: (key) => unreliable(() => healthy.removeItem(key)),
        });
        await jest.advanceTimersByTimeAsync(300);
        const { saved, put } = await opening;

        const latest = new Map<string, number>();
        for (const next of steps) {
          if ('put' in next) {
            put(next.put, ++clock);
            had.get(next.put)!.push(clock);
            latest.set(next.put, clock);
          } else if ('wait' in next) {
            await jest.advanceTimersByTimeAsync(next.wait);
          } else {
            const promised = [...latest];
            saved.flush().then(
              () => {
                goodFlushes += promised.length;
                for (const [name, value] of promised)
                  flushed.set(name, Math.max(value, flushed.get(name)!));
              },
              () => undefined,
            );
          }
        }
        // The page dies here, with whatever is still under way.
        jest.clearAllTimers();
        await jest.advanceTimersByTimeAsync(0);
        jest.clearAllTimers();

        const reopened = await open(healthy);
        expect(reopened.reports).toEqual([]);
        for (const name of NAMES) {
          const value = reopened.saved.state[name] ?? 0;
          expect(had.get(name)).toContain(value);
          expect(value).toBeGreaterThanOrEqual(flushed.get(name)!);
        }
      }
    }),
    seeded(300),
  );
  expect(goodFlushes).toBeGreaterThan(50);
});
