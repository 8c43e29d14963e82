import { useRequest } from 'epic-runtime/react';
import { useState, type ReactNode } from 'react';
import { LONGEST_NOTE } from '../../api-types';
import { Failure } from '../../app/Failure';
import { saveNote } from './notes';

/** `note` comes from the query, so it is the new text from the moment that it is sent. */
export function NoteForm({ name, note }: { name: string; note: string }): ReactNode {
  const [save, { status, error }] = useRequest(saveNote, name);
  // The draft stays in the field, so a failed save loses no text.
  const [text, setText] = useState(note);

  return (
    <section className="note" aria-label="Note">
      <h2>
        Your note{' '}
        <span className="muted" role="status">
          {status === 'pending' && 'Saving…'}
        </span>
      </h2>
      <p className={note ? 'card' : 'card muted'}>{note || 'No note yet.'}</p>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          void save({ name, text: text.trim() });
        }}
      >
        <input
          type="text"
          aria-label="Text of the note"
          placeholder="Why is it here?"
          maxLength={LONGEST_NOTE}
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
        <button className="primary">Save note</button>
      </form>
      {error && <Failure message={`The note wasn't saved. ${error.message}`} />}
    </section>
  );
}
