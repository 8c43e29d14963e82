import { useLayoutEffect, useMemo, useRef, type KeyboardEvent, type ReactNode } from 'react';
import type { Observed } from './inspector';
import { causeLine, LANE_HEIGHT, layOut } from './timeline-layout';

const LANES = ['search', 'route', 'detail', 'recent', 'scan', 'favourites', 'toasts', 'faults'];

interface Props {
  readonly entries: readonly Observed[];
  readonly selection: Observed | null;
  readonly onSelect: (entry: Observed) => void;
}

export function Timeline({ entries, selection, onSelect }: Props): ReactNode {
  const { lanes, marbles, width } = useMemo(() => layOut(entries, LANES), [entries]);
  const byId = new Map(marbles.map((marble) => [marble.entry.id, marble]));
  const chosen = byId.get(selection?.id ?? 0);
  const scroller = useRef<HTMLDivElement>(null);
  const following = useRef(true);

  // The view follows new marbles, unless the user has scrolled away from the end.
  useLayoutEffect(() => {
    if (following.current) scroller.current?.scrollTo({ left: width });
  }, [marbles, width]);

  function noteScroll(): void {
    const { scrollLeft = 0, clientWidth = 0, scrollWidth = 0 } = scroller.current ?? {};
    following.current = scrollWidth - scrollLeft - clientWidth < 8;
  }

  function moveSelection(event: KeyboardEvent): void {
    const at = chosen ? marbles.indexOf(chosen) : marbles.length;
    const targets: Partial<Record<string, number>> = {
      ArrowLeft: at - 1,
      ArrowRight: chosen ? at + 1 : 0,
      Home: 0,
      End: marbles.length - 1,
    };
    const target = marbles[targets[event.key] ?? -1];
    if (!target) return;
    event.preventDefault();
    onSelect(target.entry);
    scroller.current?.scrollTo({ left: target.x - scroller.current.clientWidth / 2 });
  }

  return (
    <div className="timeline">
      <ul className="lanes" aria-label="Modules">
        {lanes.map((lane) => (
          <li key={lane} style={{ height: LANE_HEIGHT }}>
            {lane}
          </li>
        ))}
      </ul>
      <div
        ref={scroller}
        className="scroller"
        role="listbox"
        aria-label="Actions"
        aria-orientation="horizontal"
        aria-activedescendant={chosen && `marble-${chosen.entry.id}`}
        tabIndex={0}
        onKeyDown={moveSelection}
        onScroll={noteScroll}
      >
        <svg width={width} height={lanes.length * LANE_HEIGHT} role="presentation">
          {lanes.map((lane, index) => (
            <line
              key={lane}
              className="lane"
              x2="100%"
              y1={(index + 0.5) * LANE_HEIGHT}
              y2={(index + 0.5) * LANE_HEIGHT}
            />
          ))}
          {marbles.map((marble) => {
            const cause = byId.get(marble.entry.cause ?? 0);
            const lit = marble === chosen || cause === chosen;
            return (
              cause && (
                <path
                  key={marble.entry.id}
                  className={lit ? 'cause lit' : 'cause'}
                  d={causeLine(cause, marble)}
                />
              )
            );
          })}
          {marbles.map(({ entry, lane, x, y }) => (
            <circle
              key={entry.id}
              id={`marble-${entry.id}`}
              role="option"
              aria-selected={entry.id === selection?.id}
              className={`marble hue-${lane % LANES.length} ${entry.epic === undefined ? 'dispatched' : 'emitted'}`}
              cx={x}
              cy={y}
              r={6.5}
              onClick={() => onSelect(entry)}
            >
              <title>{entry.action.type}</title>
            </circle>
          ))}
        </svg>
      </div>
    </div>
  );
}
