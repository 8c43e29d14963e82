import { createTestRuntime } from 'epic-runtime/testing';
import { defer, NEVER, of, Subject, type Observable } from 'rxjs';
import type { Frame, Interest, Note } from '../../api-types';
import type { Api, CallContext } from '../../app/api-client';
import { faultsSet } from '../faults/faults';
import { live } from './live';
import { notes } from './notes';
import { dismissed, refused } from './refused';
import { addNote, deleteNote, editNote } from './writes';

const note = (id: string, text: string): Note => ({ id, name: 'rxjs', text });

const opened: { dispose(): void }[] = [];
afterEach(() => opened.splice(0).forEach((runtime) => runtime.dispose()));

/** A runtime that shows the notes of one package, and a server that numbers its notes. */
async function open(overrides: Partial<Api> = {}) {
  const onServer = new Map<string, Note>();
  const frame$ = new Subject<Frame>();
  const interests: Interest[] = [];
  let lastId = 0;
  const answer = <Body>({ state$ }: CallContext, work: () => Body): Observable<Body> =>
    defer(() => {
      if (state$.value.faults.failing) throw Object.assign(new Error('Down'), { status: 503 });
      return of(work());
    });
  function put(id: string, text: string) {
    if (text === 'Rude') throw Object.assign(new Error('Be kind.'), { status: 422 });
    onServer.set(id, note(id, text));
    return note(id, text);
  }
  const api: Partial<Api> = {
    notes: (_, context) => answer(context, () => [...onServer.values()].reverse()),
    addNote: (_, text, context) => answer(context, () => put(String(++lastId), text)),
    editNote: (id, text, context) => answer(context, () => put(id, text)),
    deleteNote: (id, context) => answer(context, () => (onServer.delete(id), null)),
    listen: (interest$) => (interest$.subscribe((it) => interests.push(it)), frame$),
    ...overrides,
  };
  const runtime = createTestRuntime({ modules: [live, refused], dependencies: { api } });
  opened.push(runtime);
  runtime.dispatch(notes.watch('rxjs'));
  await runtime.whenIdle();
  const shown = () => notes.entry(runtime.getState(), 'rxjs').data;
  return { runtime, shown, onServer, frame$, interests };
}

it('keeps a write, an edit and a delete through a 503, and sends them under the server ids', async () => {
  const { runtime, shown, onServer } = await open();
  runtime.dispatch(faultsSet({ failing: true }));
  runtime.dispatch(addNote.request(note('new-a', 'One')));
  runtime.dispatch(addNote.request(note('new-b', 'Two')));
  runtime.dispatch(editNote.request(note('new-b', 'Second')));
  runtime.dispatch(deleteNote.request(note('new-a', 'One')));
  await runtime.whenIdle();
  expect([shown(), onServer.size]).toEqual([[note('new-b', 'Second')], 0]);

  runtime.dispatch(faultsSet({ failing: false }));
  await runtime.whenIdle();
  expect([shown(), [...onServer.values()]]).toEqual([
    [note('new-b', 'Second')],
    [note('2', 'Second')],
  ]);
});

it('keeps the text of a refused note until it is dismissed', async () => {
  const { runtime, shown } = await open();
  runtime.dispatch(addNote.request(note('new-a', 'Rude')));
  await runtime.whenIdle();
  expect([shown(), runtime.getState().refused]).toEqual([
    [],
    [{ ...note('new-a', 'Rude'), reason: 'Be kind.' }],
  ]);
  runtime.dispatch(dismissed(note('new-a', 'Rude')));
  expect(runtime.getState().refused).toEqual([]);
});

it('shows what the socket tells of a note that was made here, under its own id', async () => {
  const { runtime, shown, frame$ } = await open();
  runtime.dispatch(addNote.request(note('new-a', 'Mine')));
  await runtime.whenIdle();
  frame$.next({ type: 'saved', note: note('1', 'Changed') });
  frame$.next({ type: 'saved', note: note('7', 'Theirs') });
  expect(shown()).toEqual([note('7', 'Theirs'), note('new-a', 'Changed')]);
  frame$.next({ type: 'deleted', note: note('1', 'Changed') });
  expect(shown()).toEqual([note('7', 'Theirs')]);
});

it("shows a new note once, though the socket is quicker than the write's answer", async () => {
  const { runtime, shown, frame$ } = await open({ addNote: () => NEVER });
  runtime.dispatch(addNote.request(note('new-a', 'Mine')));
  frame$.next({ type: 'saved', note: note('1', 'Mine') });
  expect(shown()).toEqual([note('new-a', 'Mine')]);
});

it('joins the rooms on show, and reads what it has missed once it is in', async () => {
  const { runtime, shown, onServer, frame$, interests } = await open();
  await new Promise((resolve) => setTimeout(resolve));
  expect(interests.at(-1)).toEqual({ rooms: ['rxjs'], chatty: false });
  onServer.set('1', note('1', 'Missed'));
  frame$.next({ type: 'joined', room: 'rxjs' });
  await runtime.whenIdle();
  expect(shown()).toEqual([note('1', 'Missed')]);
});
