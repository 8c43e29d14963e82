import { useModule } from 'epic-runtime/react';
import { useMemo, useState, type ReactNode } from 'react';
import { useDispatch } from 'react-redux';
import { cleared, filtered, inspector, pauseToggled, selected } from './inspector';
import { Selection } from './Selection';
import { Timeline } from './Timeline';

interface Copied {
  readonly note: string;
  readonly source: string;
}

export function InspectorPanel(): ReactNode {
  const { entries, selection, paused, filter } = useModule(inspector);
  const dispatch = useDispatch();
  const [copied, setCopied] = useState<Copied>();
  const shown = useMemo(
    () =>
      entries.filter(({ action }) =>
        action.type.toLowerCase().includes(filter.trim().toLowerCase()),
      ),
    [entries, filter],
  );

  async function copy(): Promise<void> {
    // Fetched on demand: the testing kit is no part of the app's own bundle.
    const { toMarbles } = await import('epic-runtime/testing');
    const source = toMarbles(entries);
    const note = await navigator.clipboard.writeText(source).then(
      () => 'Copied to the clipboard.',
      () => 'The browser refused the clipboard. Copy the test from here.',
    );
    setCopied({ note, source });
  }

  function clear(): void {
    dispatch(cleared());
    setCopied(undefined);
  }

  return (
    <section
      id="inspector"
      className="card inspector"
      aria-labelledby="inspector-title"
      tabIndex={-1}
    >
      <header>
        <h2 id="inspector-title">Inspector</h2>
        <span className="muted">
          {shown.length} {shown.length === 1 ? 'action' : 'actions'}
          {paused && ', paused'}
        </span>
        <span className="key muted">
          <i className="dispatched" /> dispatched <i className="emitted" /> from an epic
        </span>
      </header>
      <div className="tools">
        <input
          type="search"
          aria-label="Filter actions"
          placeholder="Filter by type"
          value={filter}
          onChange={({ target }) => dispatch(filtered(target.value))}
        />
        <button onClick={() => dispatch(pauseToggled())}>{paused ? 'Resume' : 'Pause'}</button>
        <button onClick={clear}>Clear</button>
        <button disabled={!entries.length} onClick={() => void copy()}>
          Copy as marble test
        </button>
      </div>
      <Timeline
        entries={shown}
        selection={selection}
        onSelect={(entry) => dispatch(selected(entry))}
      />
      {selection ? (
        <Selection
          entry={selection}
          cause={entries.find(({ id }) => id === selection.cause)?.action.type}
        />
      ) : (
        <p className="hint muted">
          Pick a marble, or use the arrow keys on the timeline, to see what it did.
        </p>
      )}
      {copied && (
        <section className="copied" aria-label="Marble test">
          <p role="status">{copied.note}</p>
          <pre tabIndex={0}>{copied.source}</pre>
        </section>
      )}
    </section>
  );
}
