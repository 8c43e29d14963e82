import path from 'node:path';
import { ROOT } from '../support/type-check';
import { runSamples, writeSamples } from './run-samples';
import { samplesOf } from './samples';

const OUT = path.join(ROOT, '.scratch/tutorial');

it("the tutorial's mend ends the race, and keeps the marble test passing", async () => {
  const samples = samplesOf(path.join(ROOT, 'docs/tutorial.md'));
  const mend = samples.find(({ source }) => source.startsWith('// search.ts, mended\n'))!;
  writeSamples(OUT, [...samples, { name: 'search.ts', source: mend.source }]);

  const { stdout, stderr } = await runSamples(OUT, ['marbles.ts', 'race.ts']);
  expect([stdout, stderr]).toEqual(['No race was found\n', '']);
}, 60_000);
