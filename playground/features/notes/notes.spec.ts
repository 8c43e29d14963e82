import { expectRuntime } from 'epic-runtime/testing';
import { of, throwError } from 'rxjs';
import type { Faults, Note } from '../../api-types';
import { faultsSet } from '../faults/faults';
import { notes, outbox, saveNote } from './notes';

const note = { name: 'rxjs', text: 'Streams' };
const actions = {
  o: faultsSet({ offline: true }),
  u: faultsSet({ offline: false }),
  n: saveNote.request(note),
  r: outbox.retry(),
  s: saveNote.success(note, note),
  f: saveNote.failure({ name: 'Error', message: 'No', code: 503 }, note),
};

it('keeps a note while the server is offline, and sends it as soon as it is back', () => {
  const save = (sent: Note, { offline }: Faults) =>
    offline ? throwError(() => new TypeError('Failed to fetch')) : of(sent);
  expectRuntime({
    modules: [notes],
    dependencies: { api: { saveNote: save } },
    actions: ['        on 10s u', actions],
    expectedActions: ['-- 10s (rs)', actions],
  });
});

it("takes the server's refusal as final", () => {
  const refuse = () => throwError(() => Object.assign(new Error('No'), { code: 503 }));
  expectRuntime({
    modules: [notes],
    dependencies: { api: { saveNote: refuse } },
    actions: ['        n', actions],
    expectedActions: ['f', actions],
  });
});
