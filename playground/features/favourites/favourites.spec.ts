import { expectRuntime } from 'epic-runtime/testing';
import { toast } from '../toasts/toasts';
import { favourites, toggled } from './favourites';

it('adds and removes a favourite, with a toast for each', () => {
  expectRuntime({
    modules: [favourites],
    actions: ['        -t-t', { t: toggled('rxjs') }],
    expectedState: ['  no-n', { n: { favourites: [] }, o: { favourites: ['rxjs'] } }],
    expectedActions: [
      '-a-r',
      {
        a: toast({ kind: 'info', text: 'Added rxjs to your favourites.' }),
        r: toast({ kind: 'info', text: 'Removed rxjs from your favourites.' }),
      },
    ],
  });
});
