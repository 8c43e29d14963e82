import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { runInNewContext } from 'node:vm';
import { exploreRuntime, type ExploreOptions } from 'epic-runtime/testing';
import { ROOT } from '../../support/type-check';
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

it.each(SMALLEST)(
  'the printed test of %s compiles, fails as the found run did, and passes once the race is mended',
  async (name) => {
    const { message } = await rejectionOf(explore(name, false, 1));
    const [failure = '', test = ''] = message.split('\n\nTo repeat it:\n\n');

    // That file is compiled with the other type specs, which saves starting a compiler here.
    const compiled = await readFile(path.join(ROOT, 'spec/types/printed-races.types.ts'), 'utf8');
    const bare = (source: string) => source.replace(/[\s'"]/g, '');
    expect(bare(compiled)).toContain(bare(`const options = races.${name}(mended); ${test}`));

    const run = (mended: boolean) =>
      runInNewContext(`(async () => { ${test} })()`, {
        exploreRuntime,
        options: races[name](mended),
      }) as Promise<void>;
    expect((await rejectionOf(run(false))).message).toBe(
      failure.replace(/Found with seed.*\n\n/, ''),
    );
    await run(true);
  },
);
