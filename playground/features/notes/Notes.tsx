import { useModule, useQuery } from 'epic-runtime/react';
import { useState, type ReactNode } from 'react';
import { useDispatch } from 'react-redux';
import type { Note } from '../../api-types';
import { Failure } from '../../app/Failure';
import { once } from '../../app/once';
import { newId, withOwnId } from './ids';
import { live } from './live';
import { NoteForm } from './NoteForm';
import { notes } from './notes';
import { addNote, deleteNote, editNote, outbox, serverIds } from './writes';

export function Notes({ name }: { name: string }): ReactNode {
  useModule(live);
  const { data, error, isFetching } = useQuery(notes, name);
  const ids = useModule(serverIds);
  const [opened, setEditing] = useState<readonly Note[]>([]);
  // The socket may tell of another tab's new note a moment before this tab learns its own id.
  const editing = opened.map((note) => withOwnId(ids, note));
  const dispatch = useDispatch();
  // A note that someone else deletes stays while it is being edited, so that the draft isn't lost.
  const gone = editing.filter((note) => !data?.some(({ id }) => id === note.id));

  return (
    <section className="notes" aria-label="Notes" tabIndex={-1}>
      <h2>
        Notes <span className="muted">{data?.length ?? (isFetching && 'Loading…')}</span>
      </h2>
      <Failure
        message={
          !isFetching && error
            ? `${data ? 'These may be out of date. ' : ''}${error.message}`
            : null
        }
        onRetry={() => dispatch(notes.refetch(name))}
      />
      {data && (
        <NoteForm
          label="New note"
          onSave={(text) => dispatch(addNote.request({ id: newId(), name, text }))}
        />
      )}
      <ul className="rows">
        {[...(data ?? []), ...gone].map((note) => {
          const stopEditing = (): void => setEditing(editing.filter(({ id }) => id !== note.id));
          return (
            <li key={note.id} tabIndex={-1}>
              {editing.some(({ id }) => id === note.id) ? (
                <NoteForm
                  label="Text of the note"
                  current={note.text}
                  onCancel={stopEditing}
                  onSave={(text) => {
                    if (text !== note.text) dispatch(editNote.request({ ...note, text }));
                    stopEditing();
                  }}
                />
              ) : (
                <NoteRow note={note} onEdit={() => setEditing([...editing, note])} />
              )}
            </li>
          );
        })}
      </ul>
    </section>
  );
}

function NoteRow({ note, onEdit }: { note: Note; onEdit: () => void }): ReactNode {
  const isQueued = useModule(outbox, (all) => all.some(({ input }) => input.id === note.id));
  const dispatch = useDispatch();

  return (
    <>
      <span className="text">{note.text}</span>
      {isQueued && <span className="version">Waiting</span>}
      <button aria-label={`Edit “${note.text}”`} onClick={once(onEdit)}>
        Edit
      </button>
      <button
        aria-label={`Delete “${note.text}”`}
        onClick={once(() => dispatch(deleteNote.request(note)))}
      >
        Delete
      </button>
    </>
  );
}
