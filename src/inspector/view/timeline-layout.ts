import { laneKey, type Lane } from '../recording/entry.js';
import type { Flight } from '../recording/flight-log.js';
import type { Marble } from '../recording/history.js';
import type { Recording } from '../recording/recording.js';
import { elapsedText, outcomeText } from '../text/wording.js';

export const LANE_HEIGHT = 26;
const HEADING_HEIGHT = 20;
const BAR_HEIGHT = 14;
const MOST_BAR_ROWS = 4;
const MARBLE_WIDTH = 14;
const GAP = 8;
const MARGIN = 12;
/** The width of a character in the timeline's monospaced labels. */
const CHARACTER = 6.2;
/** Neighbours differ clearly, and red is left to failures. */
const HUES = [290, 195, 345, 250, 140, 315, 220];
/** With more modules than this, one gets a lane only once it has something to show. */
export const MOST_IDLE_LANES = 12;

export interface PlacedLane extends Lane {
  readonly key: string;
  /** Whether it is the first lane of a composite's member, and so has the member's name above it. */
  readonly headed: boolean;
  /** Where its marbles lie. */
  readonly y: number;
  readonly height: number;
  readonly hue: number;
}

export interface PlacedMarble {
  readonly marble: Marble;
  readonly index: number;
  readonly lane: string;
  readonly x: number;
  readonly width: number;
}

/** One request, or several with the same outcome between the same two marbles. */
export interface Bar {
  readonly flight: Flight;
  readonly lane: string;
  readonly from: number;
  readonly to: number;
  /** How far below the lane's marbles it lies. */
  readonly drop: number;
  /** Empty when the lane has no room for it. */
  readonly label: string;
}

export interface TimelineLayout {
  readonly lanes: ReadonlyMap<string, PlacedLane>;
  readonly marbles: ReadonlyMap<Marble, PlacedMarble>;
  readonly bars: readonly Bar[];
  readonly width: number;
  readonly height: number;
}

/** What to show. `matches` is asked about an action's type and the names of its lane. */
export interface Choice {
  readonly matches: (...names: (string | undefined)[]) => boolean;
  readonly allLanes: boolean;
}

export function layOut(recording: Recording, { matches, allLanes }: Choice): TimelineLayout {
  const shown = recording.history.marbles.filter(({ entries: [{ label, lane }] }) =>
    matches(label, lane.module, lane.store),
  );
  const { marbles, end } = placeMarbles(shown);
  const { running, ended } = recording.flights;
  const flights = [...ended, ...running].filter(({ action, lane }) =>
    matches(action?.type, lane.module, lane.store),
  );
  const { bars, rows } = placeBars(recording, flights, marbles, end);

  const used = [
    ...shown.map(({ entries }) => entries[0].lane),
    ...bars.map(({ flight }) => flight.lane),
  ];
  const usedKeys = new Set(used.map(laneKey));
  const { modules } = recording.survey;
  const withIdle = allLanes || modules.length <= MOST_IDLE_LANES;
  const loaded = modules.filter(
    (lane) => usedKeys.has(laneKey(lane)) || (withIdle && matches(lane.module, lane.store)),
  );
  const width = Math.max(end, ...[...rows.values()].flat()) + MARGIN;
  return { ...placeLanes([...loaded, ...used], rows), marbles, bars, width };
}

/** Pauses widen the gaps, on a log scale so that a long one still fits. */
function placeMarbles(shown: readonly Marble[]): {
  marbles: Map<Marble, PlacedMarble>;
  end: number;
} {
  const marbles = new Map<Marble, PlacedMarble>();
  let end = MARGIN - GAP;
  let lastTime = Infinity;
  shown.forEach((marble, index) => {
    const [first] = marble.entries;
    const pause = Math.max(0, first.time - lastTime);
    const width = MARBLE_WIDTH + (marble.count > 1 ? `×${marble.count}`.length * CHARACTER : 0);
    end += GAP + Math.round(Math.min(20, 4 * Math.log2(1 + pause / 50))) + width;
    lastTime = (marble.entries.at(-1) ?? first).time;
    marbles.set(marble, { marble, index, lane: laneKey(first.lane), x: end - width / 2, width });
  });
  return { marbles, end };
}

/** `rows` has, for each lane, how far each of its rows of bars reaches. */
function placeBars(
  { history, now }: Recording,
  flights: readonly Flight[],
  marbles: ReadonlyMap<Marble, PlacedMarble>,
  end: number,
): { bars: Bar[]; rows: Map<string, number[]> } {
  const xOf = (id: number | undefined): number | undefined => {
    const marble = history.marbleOf(id);
    return marble && marbles.get(marble)?.x;
  };
  const spans = new Map<string, Pick<Bar, 'flight' | 'lane' | 'from' | 'to'> & { count: number }>();
  for (const flight of flights) {
    const start = xOf(flight.from);
    const stop = flight.ended === undefined ? end + GAP : (xOf(flight.to) ?? start);
    if (stop === undefined) continue;
    const from = start ?? 0;
    const to = Math.max(stop, from + GAP);
    const lane = laneKey(flight.lane);
    const key = `${lane} ${from} ${to} ${flight.outcome}`;
    spans.set(key, { flight, lane, from, to, count: (spans.get(key)?.count ?? 0) + 1 });
  }

  const rows = new Map<string, number[]>();
  const bars = [...spans.values()]
    .sort((a, b) => a.from - b.from)
    .map(({ count, ...span }) => {
      const reaches = rows.get(span.lane) ?? [];
      const free = [...reaches, -Infinity].findIndex((reach) => reach + GAP <= span.from);
      const row = Math.min(free, MOST_BAR_ROWS - 1);
      const fact = count > 1 ? `×${count}` : elapsedText(span.flight, now);
      const label = row === free ? `${outcomeText(span.flight)} ${fact}` : '';
      reaches[row] = Math.max(reaches[row] ?? 0, span.to + 4 + label.length * CHARACTER);
      rows.set(span.lane, reaches);
      return { ...span, label, drop: (row + 1) * BAR_HEIGHT + 2 };
    });
  return { bars, rows };
}

function placeLanes(
  wanted: readonly Lane[],
  rows: ReadonlyMap<string, readonly number[]>,
): Pick<TimelineLayout, 'lanes' | 'height'> {
  const lanes = new Map<string, PlacedLane>();
  let top = 0;
  for (const store of new Set(wanted.map((lane) => lane.store))) {
    let headed = wanted.some((lane) => lane.store !== '');
    for (const { module } of wanted.filter((lane) => lane.store === store)) {
      const key = laneKey({ store, module });
      if (lanes.has(key)) continue;
      const heading = headed ? HEADING_HEIGHT : 0;
      const height = heading + LANE_HEIGHT + (rows.get(key)?.length ?? 0) * BAR_HEIGHT;
      const y = top + heading + LANE_HEIGHT / 2;
      const hue = HUES[lanes.size % HUES.length] ?? 0;
      lanes.set(key, { store, module, key, headed, y, height, hue });
      top += height;
      headed = false;
    }
  }
  return { lanes, height: top };
}

/** A curve from cause to consequence. Within one lane it arches over the marbles between. */
export function causeLine(x1: number, y1: number, x2: number, y2: number): string {
  const middle = (x1 + x2) / 2;
  return y1 === y2
    ? `M${x1} ${y1}Q${middle} ${y1 - LANE_HEIGHT * 0.85} ${x2} ${y2}`
    : `M${x1} ${y1}C${middle} ${y1} ${middle} ${y2} ${x2} ${y2}`;
}
