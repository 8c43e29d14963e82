import { useModule } from 'epic-runtime/react';
import type { ReactNode } from 'react';
import { outbox } from './notes';

/** The outbox has the notes of all tabs, and those that an earlier visit left. */
export function WaitingNotes(): ReactNode {
  const count = useModule(outbox, (entries) => entries.length);

  return (
    <p className="waiting" aria-live="polite">
      {count > 0 && `${count === 1 ? '1 note is' : `${count} notes are`} waiting to be sent.`}
    </p>
  );
}
