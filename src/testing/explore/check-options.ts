import { isAction } from '../../inner.js';
import {
  expectArray,
  expectFunction,
  expectKnownFields,
  expectPositive,
  mistake,
} from '../../base/mistake.js';
import { checkRuntimeUnderTest, RUNTIME_FIELDS } from '../start-runtime.js';
import { TestFailure } from '../test-failure.js';
import type { ExploreOptions, Timing } from './explore-types.js';

const FIELDS = [
  ...RUNTIME_FIELDS,
  'actions',
  'always',
  'atEnd',
  'runs',
  'seed',
  'horizon',
  'replay',
];

/** Throws at options that are misspelt or of the wrong kind, or with which no run could fail. */
export function checkOptions(options: ExploreOptions): void {
  if (Object(options) !== options) throw mistake('the options of exploreRuntime', options);
  expectKnownFields(options, 'exploreRuntime', FIELDS);
  checkRuntimeUnderTest(options);
  const { actions, always, atEnd, runs = 1, seed = 0, horizon = 1, replay, onError } = options;

  expectArray(actions, 'actions');
  for (const action of actions as readonly unknown[]) {
    if (!isAction(action))
      throw mistake('each of actions to be an action', action, 'If it is a creator, call it.');
  }
  if (always !== undefined) expectFunction(always, 'always');
  if (atEnd !== undefined) expectFunction(atEnd, 'atEnd');
  if (!Number.isInteger(runs) || runs < 1) throw mistake('runs to be a whole number above 0', runs);
  if (!Number.isInteger(seed)) throw mistake('seed to be a whole number', seed);
  expectPositive(horizon, 'horizon');
  if (replay !== undefined) checkReplay(replay, actions.length);
  if (onError && !always && !atEnd && !replay) {
    throw new TestFailure(
      "This test checks nothing and takes every report, so it can't fail. Give `always` or `atEnd`.",
    );
  }
}

function checkReplay(replay: Timing, actions: number): void {
  const { gaps, replies } = Object(replay) as Timing;
  expectArray(gaps, 'replay.gaps');
  expectArray(replies, 'replay.replies');
  if (gaps.length !== actions)
    throw mistake(`${actions} gaps in replay, one for each action`, gaps.length);

  const delays: unknown[] = [
    ...gaps.filter((gap) => gap !== 'skip'),
    ...replies.map((reply) => (Object(reply) as { failAfter?: unknown }).failAfter ?? reply),
  ];
  for (const delay of delays) {
    if (!(typeof delay === 'number' && delay >= 0 && delay < Infinity))
      throw mistake('each time in replay to be a number of milliseconds', delay);
  }
}
