/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { SeenQueryEntry } from '../../inner.js';
import { cutShort, nameText, ONE_LINE, valueText } from '../text/value-text.js';
import { counted } from '../text/wording.js';
import type { Choice } from './timeline-layout.js';

const MOST_LISTED = 50;

interface Props {
  readonly entries: readonly SeenQueryEntry[];
  readonly matches: Choice['matches'];
}

/** The entries of all queries. Those that are watched come first. */
export function QueryList({ entries, matches }: Props): VNode {
  const all = entries
    .filter(({ module, store, input }) => matches(module, store, input))
    .sort((a, b) => Math.sign(b.watchers) - Math.sign(a.watchers));
  if (!all.length) return <p class="muted">No entries to show.</p>;

  return (
    <table aria-label="Queries">
      <thead>
        <tr>
          <th>Entry</th>
          <th>Status</th>
          <th>Watchers</th>
        </tr>
      </thead>
      <tbody>
        {all.slice(0, MOST_LISTED).map((entry, index) => (
          <tr key={index}>
            <td>
              <code>{nameText(entry.module)}</code>{' '}
              <code class="muted">{cutShort(entry.input, ONE_LINE.characters)}</code>
              {entry.store && <span class="muted"> in {nameText(entry.store)}</span>}
              {entry.data !== undefined && (
                <p class="muted">
                  <code>{valueText(entry.data, ONE_LINE)}</code>
                </p>
              )}
              {entry.status === 'failure' && (
                <p class="failure">{valueText(entry.error, ONE_LINE)}</p>
              )}
            </td>
            <td>
              <p class={entry.status}>{entry.status}</p>
              <p class={entry.isFetching || entry.patches ? 'running' : 'muted'}>
                {conditionText(entry)}
              </p>
            </td>
            <td>{entry.watchers}</td>
          </tr>
        ))}
      </tbody>
      {all.length > MOST_LISTED && (
        <caption>{all.length - MOST_LISTED} more. Use the filter to find one.</caption>
      )}
    </table>
  );
}

function conditionText({ isStale, isFetching, patches }: SeenQueryEntry): string {
  const activity = patches ? counted(patches, 'write') : isFetching && 'reading';
  return (isStale ? 'stale' : 'fresh') + (activity ? `, ${activity}` : '');
}
