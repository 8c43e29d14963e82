/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { SeenEpic } from '../../inner.js';
import { errorText, nameText } from '../text/value-text.js';
import { epicName } from '../text/wording.js';
import { ListTable } from './list-table.js';
import type { Choice } from './timeline-layout.js';

const MOST_LISTED = 300;

/** Whether an epic is out of action because it failed. */
export function isDown({ status }: SeenEpic): boolean {
  return status === 'waiting' || status === 'stopped';
}

function urgency(epic: SeenEpic): number {
  return isDown(epic) ? 2 : epic.lastFailure ? 1 : 0;
}

interface Props {
  readonly epics: readonly SeenEpic[];
  readonly matches: Choice['matches'];
}

/** Those that have failed come first. */
export function EpicList({ epics, matches }: Props): VNode {
  const all = epics
    .filter((epic) => matches(epicName(epic), epic.store))
    .sort((a, b) => urgency(b) - urgency(a));
  if (!all.length) return <p class="muted">No epics to show.</p>;

  return (
    <ListTable
      label="Epics"
      headings={['Epic', 'Status', 'Restarts']}
      items={all}
      most={MOST_LISTED}
    >
      {(epic, index) => (
        <tr key={index}>
          <td>
            <code>{epicName(epic)}</code>
            {epic.store && <span class="muted"> in {nameText(epic.store)}</span>}
            {epic.lastFailure && <p class="failure">{errorText(epic.lastFailure.error)}</p>}
          </td>
          <td class={`epic-${epic.status}`}>{epic.status}</td>
          <td>{epic.restarts}</td>
        </tr>
      )}
    </ListTable>
  );
}
