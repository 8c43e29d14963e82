import { useState, type ReactNode } from 'react';
import { LONGEST_NOTE } from '../../api-types';

interface Props {
  readonly label: string;
  /** The note's text as it is now, if the form edits one. */
  readonly current?: string;
  readonly onSave: (text: string) => void;
  readonly onCancel?: () => void;
}

export function NoteForm({ label, current = '', onSave, onCancel }: Props): ReactNode {
  // Until the user types, the field follows the note, which may change in another tab.
  const [draft, setDraft] = useState<{ text: string; basedOn: string }>();
  const text = draft?.text ?? current;
  const excess = text.trim().length - LONGEST_NOTE;

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        if (excess > 0 || !text.trim()) return;
        onSave(text.trim());
        setDraft(undefined);
      }}
    >
      <input
        type="text"
        aria-label={label}
        aria-invalid={excess > 0}
        placeholder="Why is it here?"
        autoFocus={onCancel !== undefined}
        value={text}
        onChange={({ target }) => setDraft({ basedOn: current, ...draft, text: target.value })}
        onKeyDown={({ key }) => key === 'Escape' && onCancel?.()}
      />
      <button className="primary">{onCancel ? 'Save' : 'Add note'}</button>
      {onCancel && (
        <button type="button" onClick={onCancel}>
          Cancel
        </button>
      )}
      <p className="notice" role="status">
        {excess > 0 && `A note has ${LONGEST_NOTE} characters at most. Cut ${excess}. `}
        {draft && draft.basedOn !== current && `Meanwhile, it was changed to “${current}”.`}
      </p>
    </form>
  );
}
