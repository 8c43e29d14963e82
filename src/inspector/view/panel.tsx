/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { useReducer, useRef, useState } from 'preact/hooks';
import { chainOf } from '../recording/chain.js';
import type { Entry } from '../recording/entry.js';
import type { Recording } from '../recording/recording.js';
import { counted } from '../text/wording.js';
import { ActionDetails } from './action-details.js';
import { copyTest, type CopiedTest } from './copy-test.js';
import { EpicList, isDown } from './epic-list.js';
import { QueryList } from './query-list.js';
import { RequestList } from './request-list.js';
import { StateList } from './state-list.js';
import { Tabs } from './tabs.js';
import { layOut, MOST_IDLE_LANES } from './timeline-layout.js';
import { Timeline } from './timeline.js';

interface Props {
  readonly recording: Recording;
  readonly floating: boolean;
}

export function Panel({ recording, floating }: Props): VNode {
  const [open, setOpen] = useState(true);
  const [filter, setFilter] = useState('');
  const [allLanes, setAllLanes] = useState(false);
  const [tab, setTab] = useState<'Action' | 'State' | 'Requests' | 'Queries' | 'Epics'>('Action');
  // The entry itself, so that it stays on show after the history has moved past it.
  const [selection, setSelection] = useState<Entry>();
  const [copied, setCopied] = useState<CopiedTest>();
  const [, redraw] = useReducer<number, undefined>((count) => count + 1, 0);
  const panel = useRef<HTMLElement>(null);

  const { history, flights, survey, paused } = recording;
  const wanted = filter.trim().toLowerCase();
  const matches = (...names: (string | undefined)[]): boolean =>
    !wanted || names.some((name) => name?.toLowerCase().includes(wanted));
  const layout = open ? layOut(recording, { matches, allLanes }) : undefined;
  const chain = open && selection ? chainOf(selection, history) : undefined;
  const actions = [...(layout?.marbles.keys() ?? history.marbles)]
    .filter(({ entries }) => entries[0].trace)
    .reduce((sum, { count }) => sum + count, 0);
  const { running } = flights;
  const waiting = running.filter(({ outcome }) => outcome === 'waiting').length;
  const inFlight = running.length - waiting;
  const busy = [inFlight && `${inFlight} in flight`, waiting && `${waiting} waiting`];
  const watched = survey.queryEntries.filter(({ watchers }) => watchers).length;
  const down = survey.epics.filter(isDown).length;

  function select(entry: Entry | undefined): void {
    setSelection(entry);
    if (entry) setTab('Action');
  }

  function selectFromList(entry: Entry): void {
    select(entry);
    // The button that had the focus goes with its list.
    panel.current?.querySelector<HTMLElement>('[role=tabpanel]')?.focus();
  }

  function togglePause(): void {
    recording.togglePause();
    redraw(undefined);
  }

  function clear(): void {
    recording.clear();
    setSelection(undefined);
    setCopied(undefined);
    redraw(undefined);
  }

  return (
    <section
      ref={panel}
      class={`panel${floating ? ' floating' : ''}${open ? '' : ' closed'}`}
      aria-label="Inspector"
    >
      <header>
        <h2>Inspector</h2>
        <span class="muted">
          {counted(actions, 'action')}
          {paused && ', paused'}
          {survey.disposed && ', disposed'}
        </span>
        {open && <Legend />}
        {floating && (
          <button aria-expanded={open} onClick={() => setOpen(!open)}>
            {open ? 'Hide' : 'Show'}
          </button>
        )}
      </header>
      {layout && (
        <>
          <div class="tools">
            <input
              type="search"
              aria-label="Filter actions"
              placeholder="Filter by type or module"
              value={filter}
              onInput={({ currentTarget }) => setFilter(currentTarget.value)}
            />
            {survey.modules.length > MOST_IDLE_LANES && (
              <button aria-pressed={allLanes} onClick={() => setAllLanes(!allLanes)}>
                All {survey.modules.length} modules
              </button>
            )}
            <button onClick={togglePause}>{paused ? 'Resume' : 'Pause'}</button>
            <button onClick={clear}>Clear</button>
            <button
              disabled={!history.marbles.length}
              onClick={() => void copyTest(recording).then(setCopied)}
            >
              Copy as marble test
            </button>
          </div>
          <Timeline
            recording={recording}
            layout={layout}
            selection={selection}
            related={chain?.ids}
            onSelect={select}
          />
          {copied && (
            <section class="copied" aria-label="Marble test">
              <header>
                <p role="status">{copied.note}</p>
                <button onClick={() => setCopied(undefined)}>Close</button>
              </header>
              {copied.source && <pre tabIndex={0}>{copied.source}</pre>}
            </section>
          )}
          <Tabs
            tabs={[
              ['Action', ''],
              ['State', ''],
              ['Requests', busy.filter(Boolean).join(', ')],
              ['Queries', watched ? `${watched} watched` : ''],
              ['Epics', down ? `${down} down` : ''],
            ]}
            current={tab}
            onPick={setTab}
          >
            {tab === 'State' ? (
              <StateList states={survey.states} />
            ) : tab === 'Requests' ? (
              <RequestList recording={recording} matches={matches} onSelect={selectFromList} />
            ) : tab === 'Queries' ? (
              <QueryList entries={survey.queryEntries} matches={matches} />
            ) : tab === 'Epics' ? (
              <EpicList epics={survey.epics} matches={matches} />
            ) : selection && chain ? (
              <ActionDetails
                recording={recording}
                entry={selection}
                chain={chain}
                onSelect={select}
              />
            ) : (
              <p class="muted">
                Pick a marble, or use the arrow keys on the timeline, to see what it did.
              </p>
            )}
          </Tabs>
        </>
      )}
    </section>
  );
}

function Legend(): VNode {
  return (
    <span class="legend muted">
      <span class="dispatched">dispatched</span>
      <span>from an epic</span>
      <span class="untaken">not taken</span>
      <span class="failed">failure</span>
    </span>
  );
}
