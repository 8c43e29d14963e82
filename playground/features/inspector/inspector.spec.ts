import { expectRuntime } from 'epic-runtime/testing';
import { inspector, MOST_KEPT, observed, pauseToggled } from './inspector';
import { stateChanges } from './state-changes';

const entry = (id: number) => ({
  id,
  time: 0,
  action: { type: 'scan/measured' },
  changed: [],
  changes: [],
});
const [a, b, c] = [entry(1), entry(2), entry(3)];

it('passes entries on in batches, and none while it is paused', () => {
  expectRuntime({
    modules: [inspector],
    dependencies: ({ hot }) => ({ observed$: hot('-ab 200ms a 200ms c', { a, b, c }) }),
    actions: ['200ms p 99ms p', { p: pauseToggled() }],
    expectedActions: ['101ms x 402ms y', { x: observed([a, b]), y: observed([c]) }],
  });
});

it('keeps only the latest entries', () => {
  const many = Array.from({ length: MOST_KEPT + 1 }, (_, id) => entry(id));
  const state = (entries: typeof many) => ({
    inspector: { entries, selection: null, paused: false, filter: '' },
  });
  expectRuntime({
    modules: [inspector],
    dependencies: ({ hot }) => ({ observed$: hot('-') }),
    actions: ['      -o', { o: observed(many) }],
    expectedState: ['ef', { e: state([]), f: state(many.slice(1)) }],
  });
});

it('lists the fields that changed', () => {
  expect(
    stateChanges('s', { same: 1, deep: { n: 1 }, gone: [] }, { same: 1, deep: { n: 2 } }),
  ).toEqual([
    { path: 's.deep.n', before: 1, after: 2 },
    { path: 's.gone', before: [], after: undefined },
  ]);
});
