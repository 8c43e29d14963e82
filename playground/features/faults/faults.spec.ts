import { expectRuntime } from 'epic-runtime/testing';
import { crashAsked, faults, faultsSet } from './faults';

it('throws as often as it is asked to, and the switches go on working', () => {
  const onError = jest.fn();
  expectRuntime({
    modules: [faults],
    onError,
    actions: ['      ccccs', { c: crashAsked(), s: faultsSet({ slow: true }) }],
    expectedState: [
      'a---b',
      {
        a: { faults: { slow: false, failing: false, offline: false, chatty: false } },
        b: { faults: { slow: true, failing: false, offline: false, chatty: false } },
      },
    ],
  });
  expect(onError).toHaveBeenCalledTimes(4);
});
