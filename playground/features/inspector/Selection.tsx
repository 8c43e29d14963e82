import { memo, type ReactNode } from 'react';
import type { Observed } from './inspector';

const LONGEST_VALUE = 90;

function brief(value: unknown): string {
  const text = value === undefined ? 'nothing' : JSON.stringify(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}

function sourceOf({ epic, module }: Observed): string {
  if (epic === undefined) return 'dispatch';
  if (module === undefined) return `the composite's epic ${epic}`;
  return `the epic ${epic === module ? epic : `${module}.${epic}`}`;
}

export const Selection = memo(function Selection({
  entry,
  cause,
}: {
  entry: Observed;
  cause: string | undefined;
}): ReactNode {
  const { type, payload } = entry.action as { type: string; payload?: unknown };

  return (
    <section className="selection" aria-label="Selected action">
      <h3>{type}</h3>
      <dl>
        <dt>From</dt>
        <dd>{sourceOf(entry)}</dd>
        {cause !== undefined && (
          <>
            <dt>Cause</dt>
            <dd>{cause}</dd>
          </>
        )}
        <dt>State</dt>
        <dd>
          {!entry.changes.length && 'unchanged'}
          {entry.changes.map(({ path, before, after }) => (
            <p key={path} className="change">
              {path} <del>{brief(before)}</del> → <ins>{brief(after)}</ins>
            </p>
          ))}
        </dd>
        <dt>Payload</dt>
        <dd>
          {payload === undefined ? (
            'none'
          ) : (
            <pre tabIndex={0}>{JSON.stringify(payload, null, 2)}</pre>
          )}
        </dd>
      </dl>
    </section>
  );
});
