/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { Entry } from '../recording/entry.js';
import type { Recording } from '../recording/recording.js';
import { fieldOf, nameText, ONE_LINE, valueText } from '../text/value-text.js';
import { elapsedText, outcomeText } from '../text/wording.js';
import { ListTable } from './list-table.js';
import type { Choice } from './timeline-layout.js';

const MOST_LISTED = 50;

interface Props {
  readonly recording: Recording;
  readonly matches: Choice['matches'];
  readonly onSelect: (entry: Entry) => void;
}

/** What is in flight, the oldest first, and then what has ended, the latest first. */
export function RequestList({ recording, matches, onSelect }: Props): VNode {
  const { flights, history, now } = recording;
  const all = [...flights.running, ...[...flights.ended].reverse()].filter(({ action, lane }) =>
    matches(action?.type, lane.module, lane.store),
  );
  if (!all.length) return <p class="muted">No requests to show.</p>;

  return (
    <ListTable
      label="Requests"
      headings={['Request', 'Outcome', 'Time']}
      items={all}
      most={MOST_LISTED}
    >
      {(flight) => {
        const entry = history.entry(flight.from);
        const name = nameText(flight.action?.type ?? 'tracked work');
        const input = flight.action && fieldOf(flight.action, 'payload');
        return (
          <tr key={flight.key}>
            <td>
              {entry ? (
                <button class="link" onClick={() => onSelect(entry)}>
                  {name}
                </button>
              ) : (
                <code>{name}</code>
              )}{' '}
              {input !== undefined && <code class="muted">{valueText(input, ONE_LINE)}</code>}
              {flight.reason && <p class="muted">{flight.reason}</p>}
            </td>
            <td class={flight.outcome}>{outcomeText(flight)}</td>
            <td>{elapsedText(flight, now)}</td>
          </tr>
        );
      }}
    </ListTable>
  );
}
