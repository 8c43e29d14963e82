/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { SeenQueryEntry } from '../../inner.js';
import { findSource } from '../../query/slice/patches.js';
import type { Patch } from '../../query/slice/row.js';
import { cutShort, nameText, ONE_LINE } from '../text/value-text.js';
import { counted } from '../text/wording.js';
import { ListTable } from './list-table.js';
import type { Choice } from './timeline-layout.js';
import { ValueTree } from './value-tree.js';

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
    <ListTable
      label="Queries"
      headings={['Entry', 'Status', 'Watchers']}
      items={all}
      most={MOST_LISTED}
    >
      {(entry) => (
        <EntryRows key={JSON.stringify([entry.store, entry.module, entry.input])} entry={entry} />
      )}
    </ListTable>
  );
}

function EntryRows({ entry }: { entry: SeenQueryEntry }): VNode {
  const { data, status, patched } = entry;
  return (
    <>
      <tr>
        <td>
          <code>{nameText(entry.module)}</code>{' '}
          <code class="muted">{cutShort(entry.input, ONE_LINE.characters)}</code>
          {entry.store && <span class="muted"> in {nameText(entry.store)}</span>}
        </td>
        <td>
          <p class={status}>{status}</p>
          <p class={entry.isFetching || patched ? 'running' : 'muted'}>{conditionText(entry)}</p>
        </td>
        <td>{entry.watchers}</td>
      </tr>
      {(data !== undefined || status === 'failure') && (
        <tr class="opened">
          <td colSpan={3}>
            {status === 'failure' && <ValueTree name="error" value={entry.error} />}
            {data !== undefined && <ValueTree name="data" value={data} />}
            {patched?.writes.map((patch, index) => (
              <PatchLine key={index} patch={patch} />
            ))}
            {patched && <ValueTree name="data without patches" value={patched.data} />}
          </td>
        </tr>
      )}
    </>
  );
}

function PatchLine({ patch }: { patch: Patch }): VNode {
  const { rule, write } = findSource(patch) ?? {};
  const state = patch.isDone ? 'done' : write?.isQueued ? 'queued' : 'pending';
  const name = `patch by ${nameText(rule?.request ?? 'a write')}, ${state}`;
  return <ValueTree name={name} value={write?.input} />;
}

function conditionText({ isStale, isFetching, patches }: SeenQueryEntry): string {
  const activity = patches ? counted(patches, 'write') : isFetching && 'reading';
  return (isStale ? 'stale' : 'fresh') + (activity ? `, ${activity}` : '');
}
