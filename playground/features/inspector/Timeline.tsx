import {
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactNode,
} from 'react';
import type { Observed } from './inspector';
import { causeLine, LANE_HEIGHT, layOut } from './timeline-layout';

const LANES = ['search', 'route', 'detail', 'recent', 'scan', 'favourites', 'toasts', 'faults'];

/** Only marbles this near to the right edge of the view are drawn, which keeps a burst cheap. */
const DRAWN_PX = { before: 1000, after: 200 };
const MOST_LINES = 4;

interface Props {
  readonly entries: readonly Observed[];
  readonly selection: Observed | null;
  readonly onSelect: (entry: Observed) => void;
}

export function Timeline({ entries, selection, onSelect }: Props): ReactNode {
  const { lanes, marbles, width } = useMemo(() => layOut(entries, LANES), [entries]);
  const chosen = marbles.find(({ entry }) => entry.id === selection?.id);
  const scroller = useRef<HTMLDivElement>(null);
  const [scrolledTo, setScrolledTo] = useState<number>();
  const edge = Math.min(scrolledTo ?? width, width);
  const drawn = marbles.filter(
    (marble) =>
      marble === chosen || (marble.x > edge - DRAWN_PX.before && marble.x < edge + DRAWN_PX.after),
  );

  // The view follows new marbles, unless the user has scrolled away from the end.
  useLayoutEffect(() => {
    if (scrolledTo === undefined) scroller.current?.scrollTo({ left: width });
  }, [scrolledTo, width]);

  function noteScroll(): void {
    const { scrollLeft = 0, clientWidth = 0, scrollWidth = 0 } = scroller.current ?? {};
    const right = scrollLeft + clientWidth;
    setScrolledTo(scrollWidth - right < 8 ? undefined : right);
  }

  function moveSelection(event: KeyboardEvent): void {
    const at = chosen ? chosen.index : marbles.length;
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
          {drawn.map((marble) => {
            const { cause, nthConsequence, entry } = marble;
            const lit = marble === chosen || cause === chosen;
            // Hundreds of lines from one cause, as in a scan, would merge into a smear.
            if (!cause || (nthConsequence > MOST_LINES && marble !== chosen)) return null;
            return (
              <path
                key={entry.id}
                className={lit ? 'cause lit' : 'cause'}
                d={causeLine(cause, marble)}
              />
            );
          })}
          {drawn.map(({ entry, index, lane, x, y }) => (
            <circle
              key={entry.id}
              id={`marble-${entry.id}`}
              role="option"
              aria-posinset={index + 1}
              aria-setsize={marbles.length}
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
