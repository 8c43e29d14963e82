import type { Observed } from './inspector';

export const LANE_HEIGHT = 28;
const STEP = 20;
const MARGIN = 16;

export interface PlacedMarble {
  readonly entry: Observed;
  readonly index: number;
  readonly cause: PlacedMarble | undefined;
  /** Its place among the consequences of its cause, from 1. */
  readonly nthConsequence: number;
  readonly lane: number;
  readonly x: number;
  readonly y: number;
}

export interface TimelineLayout {
  readonly lanes: readonly string[];
  readonly marbles: readonly PlacedMarble[];
  readonly width: number;
}

/** In this app an action's type begins with the module that owns it. */
export function moduleOf({ action }: Observed): string {
  return action.type.split('/')[0] ?? '';
}

/** Places marbles in order. Pauses widen the gaps, on a log scale so that a long one still fits. */
export function layOut(
  entries: readonly Observed[],
  knownLanes: readonly string[],
): TimelineLayout {
  const lanes = [...new Set([...knownLanes, ...entries.map(moduleOf)])];
  const byId = new Map<number | undefined, PlacedMarble>();
  const consequences = new Map<number | undefined, number>();
  let x = MARGIN - STEP;
  const marbles = entries.map((entry, index) => {
    const pause = Math.max(0, entry.time - (entries[index - 1] ?? entry).time);
    x += STEP + Math.round(Math.min(STEP, 4 * Math.log2(1 + pause / 50)));
    const lane = lanes.indexOf(moduleOf(entry));
    const nthConsequence = (consequences.get(entry.cause) ?? 0) + 1;
    const marble = {
      entry,
      index,
      cause: byId.get(entry.cause),
      nthConsequence,
      lane,
      x,
      y: (lane + 0.5) * LANE_HEIGHT,
    };
    consequences.set(entry.cause, nthConsequence);
    byId.set(entry.id, marble);
    return marble;
  });
  return { lanes, marbles, width: Math.max(x, 0) + MARGIN };
}

/** A curve from cause to consequence. Within one lane it arches over the marbles between. */
export function causeLine(from: PlacedMarble, to: PlacedMarble): string {
  const middle = (from.x + to.x) / 2;
  return from.y === to.y
    ? `M${from.x} ${from.y}Q${middle} ${from.y - LANE_HEIGHT * 0.85} ${to.x} ${to.y}`
    : `M${from.x} ${from.y}C${middle} ${from.y} ${middle} ${to.y} ${to.x} ${to.y}`;
}
