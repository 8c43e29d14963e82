import { exploreRuntime } from 'epic-runtime/testing';
import { saveNote } from '../notes/notes';
import { detail } from './detail';

const about = (name: string, note: string) => ({
  name,
  version: '1.0.0',
  description: '',
  license: 'MIT',
  bytes: 1,
  dependencies: [],
  dependents: [],
  note,
});

it("ends up showing the server's note, in any timing and whichever saves fail", () => {
  let onServer = '';
  return exploreRuntime({
    modules: [detail, saveNote],
    dependencies({ reply }) {
      onServer = '';
      return {
        api: {
          detail: (name) => reply(about(name, onServer)),
          async saveNote(note, _faults, signal) {
            await reply(note, { mayFail: new Error('Offline') });
            signal.throwIfAborted();
            onServer = note.text;
            return note;
          },
        },
      };
    },
    actions: [
      detail.watch('rxjs'),
      ...['one', 'two', 'three'].map((text) => saveNote.request({ name: 'rxjs', text })),
    ],
    atEnd: (state) =>
      detail.entry(state, 'rxjs').data?.note === onServer ||
      detail.entry(state, 'rxjs').status === 'failure',
    runs: 60,
    seed: 1,
  });
});
