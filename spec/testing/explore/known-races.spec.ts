import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { exploreRuntime, type ExploreOptions } from 'epic-runtime/testing';
import { runNode } from '../../support/run-node';
import { ROOT, typeCheck } from '../../support/type-check';
import * as races from './races';
import { rejectionOf } from '../rejection';

type Name = Exclude<keyof typeof races, 'typed'>;
type Replay = NonNullable<ExploreOptions['replay']>;

/** The least that each race needs: the gaps of the actions that are left, and the replies. */
const SMALLEST: [Name, Replay][] = [
  ['staleSearch', { gaps: [0, 300], replies: [301] }],
  ['doubleSubmit', { gaps: [0, 0], replies: [] }],
  ['replyAfterSignOut', { gaps: [0, 0], replies: [] }],
  ['rollbackOverEdit', { gaps: [0, 0], replies: [{ failAfter: 0 }] }],
  ['spinnerAfterFailure', { gaps: [0], replies: [{ failAfter: 0 }] }],
  ['savesOutOfOrder', { gaps: [0, 0], replies: [1] }],
];

const explore = (name: Name, mended: boolean, seed: number) =>
  exploreRuntime({ ...(races[name](mended) as unknown as ExploreOptions), seed });

describe.each(SMALLEST)('%s', (name, smallest) => {
  it('is found from each of 20 seeds, with no needless action or delay', async () => {
    for (let seed = 1; seed <= 20; seed++) {
      const { message } = await rejectionOf(explore(name, false, seed));
      const printed = /replay: (.*),/.exec(message)![1]!;
      const { gaps, replies } = JSON.parse(printed.replace(/(\w+):/g, '"$1":')) as Replay;
      expect({ seed, gaps: gaps.filter((gap) => gap !== 'skip'), replies }).toEqual({
        seed,
        ...smallest,
      });
    }
  });

  it('passes once it is mended', () => explore(name, true, 1));
});

it('each printed test compiles, fails as the found run did, and passes once the race is mended', async () => {
  const file = path.join(ROOT, '.scratch/printed-races/all.mts');
  const expected: string[] = [];
  let source = `import { exploreRuntime } from 'epic-runtime/testing';\nimport * as races from './races';\n`;

  for (const [name] of SMALLEST) {
    const { message } = await rejectionOf(explore(name, false, 1));
    const [failure = '', test = ''] = message.split('\n\nTo repeat it:\n\n');
    expected.push(`${failure.replace(/Found with seed.*\n\n/, '')}\npasses\n`);
    source += `
      for (const mended of [false, true]) {
        const options = races.${name}(mended);
        try {
          ${test}
          console.log('passes');
        } catch (error) {
          console.log((error as Error).message);
        }
      }`;
  }
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, source);

  expect(typeCheck([file]).errorsIn(file)).toBe('');
  expect((await runNode([file])).stdout).toBe(expected.join(''));
}, 120_000);
