import { useModule } from 'epic-runtime/react';
import type { ReactNode } from 'react';
import { useDispatch } from 'react-redux';
import { once } from '../../app/once';
import { PackageLink } from '../navigation/Link';
import { dismissed, refused } from './refused';
import { outbox } from './writes';

/** What the server doesn't have, from all tabs and from earlier visits. It is on every page. */
export function UnsentNotes(): ReactNode {
  const count = useModule(outbox, (entries) => entries.length);
  const refusedNotes = useModule(refused);
  const dispatch = useDispatch();

  return (
    <div className="unsent" tabIndex={-1}>
      <p className="waiting" role="status">
        {count > 0 && `${count} ${count === 1 ? 'change is' : 'changes are'} waiting to be sent.`}
      </p>
      {refusedNotes.map((note) => (
        <div key={`${note.id} ${note.text}`} className="failure" role="alert">
          <div>
            Your note on <PackageLink name={note.name} /> wasn't saved. {note.reason}
            <blockquote>{note.text}</blockquote>
          </div>
          <button onClick={once(() => dispatch(dismissed(note)))}>Dismiss</button>
        </div>
      ))}
    </div>
  );
}
