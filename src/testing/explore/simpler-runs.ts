import { strictEqual } from '../marbles/strict-equal.js';
import { AT_ONCE, replaying, type Choices } from './choices.js';
import type { Timing } from './explore-types.js';
import type { Run } from './run-once.js';

/** One way to simplify a run. It gives what to try, the boldest first. */
export type Move = () => Iterable<Choices>;

/** Gives numbers from 0 up to just below this one. */
type Smaller = (value: number) => Iterable<number>;

/** A gap or a reply's delay, as a stretch of the time line. */
interface Span {
  readonly list: keyof Timing;
  readonly index: number;
  readonly from: number;
  readonly length: number;
}

const MOST_LANDMARKS = 10;

/** The ways to simplify a run: fewer actions first, then fewer failures, then less time. */
export function movesFor(run: Run, smaller: Smaller): Move[] {
  const { sent, timing } = run;
  const spans = spansOf(run);
  const indexes = sent.map(({ index }) => index);
  const edges = [...new Set(spans.flatMap(({ from, length }) => [from, from + length]))];
  edges.sort((a, b) => a - b);

  /** Shortens these spans alike, by taking time out of a stretch that they all cover. */
  function* shorten(covering: readonly Span[], from: number, length: number): Iterable<Choices> {
    // A delay most often has to reach just to an event of the app, or just past it.
    const landmarks = run.story
      .filter(({ frame }) => frame > from)
      .slice(0, MOST_LANDMARKS)
      .flatMap(({ frame }) => [Math.ceil(frame - from), Math.ceil(frame - from) + 1]);
    const lengths = [...new Set([1, ...landmarks, ...smaller(length)])];
    for (const left of lengths.filter((left) => left < length).sort((a, b) => a - b))
      yield replaying(shortened(timing, covering, length - left));
  }

  return [
    ...indexes.map((index) => () => without(run, [index])),
    // Such as an open and its close.
    ...indexes.slice(1).map((_, at) => () => without(run, indexes.slice(at, at + 2))),
    function* fewerReplies() {
      for (const count of smaller(timing.replies.length))
        yield replaying({ ...timing, replies: timing.replies.slice(0, count) });
    },
    ...timing.replies.flatMap((reply, index) => {
      if (typeof reply === 'number') return [];
      const replies = timing.replies.map((other, at) => (at === index ? reply.failAfter : other));
      return () => [replaying({ ...timing, replies })];
    }),
    ...spans.map((span) => () => shorten([span], span.from, span.length)),
    ...edges.slice(1).flatMap((to, at) => {
      const from = edges[at] ?? 0;
      const covering = spans.filter((span) => span.from <= from && to <= span.from + span.length);
      return covering.length > 1 ? () => shorten(covering, from, Math.floor(to - from)) : [];
    }),
  ];
}

/** Whether a run has fewer actions than another, or else fewer failures, or else less delay. */
export function isSimpler(run: Run, other: Run): boolean {
  const [mine, theirs] = [sizeOf(run), sizeOf(other)];
  const difference = mine.map((size, at) => size - (theirs[at] ?? 0)).find(Boolean);
  return difference !== undefined && difference < 0;
}

function sizeOf(run: Run): number[] {
  return [
    run.sent.length,
    run.timing.replies.filter((reply) => typeof reply !== 'number').length,
    spansOf(run).reduce((sum, { length }) => sum + length, 0),
  ];
}

function spansOf({ sent, replies, timing }: Run): Span[] {
  const gaps = sent.map(({ index, frame, gap }): Span => {
    return { list: 'gaps', index, from: frame - gap, length: gap };
  });
  const delays = replies.map(({ index, frame }): Span => {
    const reply = timing.replies[index] ?? 0;
    const length = typeof reply === 'number' ? reply : reply.failAfter;
    return { list: 'replies', index, from: frame, length };
  });
  return [...gaps, ...delays].filter(({ length }) => length > 0);
}

function shortened({ gaps, replies }: Timing, spans: readonly Span[], cut: number): Timing {
  const cutAt = (list: keyof Timing, at: number): number =>
    spans.some((span) => span.list === list && span.index === at) ? cut : 0;
  return {
    gaps: gaps.map((gap, at) => (gap === 'skip' ? gap : gap - cutAt('gaps', at))),
    replies: replies.map((reply, at) =>
      typeof reply === 'number'
        ? reply - cutAt('replies', at)
        : { failAfter: reply.failAfter - cutAt('replies', at) },
    ),
  };
}

/** The run without some adjacent actions: first with the later ones where they were, then moved up. */
function* without(run: Run, dropped: readonly number[]): Iterable<Choices> {
  const gaps = run.timing.gaps.map((gap, at) => (dropped.includes(at) ? 'skip' : gap));
  const freed = run.sent.reduce(
    (sum, { index, gap }) => sum + (dropped.includes(index) ? gap : 0),
    0,
  );
  const next = run.sent.find(({ index }) => index > Math.max(...dropped));

  if (next && freed) {
    const kept = gaps.map((gap, at) => (at === next.index ? next.gap + freed : gap));
    yield { gaps: kept, reply: likeBefore(run, dropped) };
  }
  yield { gaps, reply: likeBefore(run, dropped) };
  // The next action may have to play the part of the one that went, with its gap and its reply.
  const shifted = run.sent.map(({ gap }) => gap);
  const movedUp = gaps.map((gap) => (gap === 'skip' ? gap : (shifted.shift() ?? 0)));
  yield replaying({ ...run.timing, gaps: movedUp });
}

/** An action takes its replies with it, so the others are known by their value and their time. */
function likeBefore({ replies, timing }: Run, dropped: readonly number[]): Choices['reply'] {
  const before = replaying(timing);
  // Of two that are alike, the one that followed a dropped action is more likely the one to go.
  const likelyToStay = replies.filter(({ after = -1 }) => !dropped.includes(after));
  const unused = new Set([...likelyToStay, ...replies]);

  return ({ frame, value }) => {
    const sameValue = [...unused].filter((reply) => strictEqual(reply.value, value));
    const match = [...sameValue, ...unused].find((reply) => reply.frame === frame) ?? sameValue[0];
    if (!match) return AT_ONCE;
    unused.delete(match);
    return before.reply(match);
  };
}
