/** The symbols of a diagram by frame: letters, `|`, `#`, `^` or `!`. */
export type Symbols = ReadonlyMap<number, readonly string[]>;

const LONGEST_RUN_OF_DASHES = 12;

export function symbolsByFrame(
  events: Iterable<readonly [frame: number, symbol: string]>,
): Symbols {
  const symbols = new Map<number, string[]>();
  for (const [frame, symbol] of events) {
    const atFrame = symbols.get(frame) ?? [];
    atFrame.push(symbol);
    symbols.set(frame, atFrame);
  }
  return symbols;
}

/**
 * Draws diagrams so that each frame is in the same column of all. Also gives the column of each
 * frame. A group takes up as many frames as it has characters, as far as the next event allows.
 */
export function drawAligned(rows: readonly Symbols[]): {
  lines: string[];
  columns: Map<number, number>;
} {
  const frames = [...new Set(rows.flatMap((row) => [...row.keys()]))].sort((a, b) => a - b);
  const columns = new Map<number, number>();
  let lines = rows.map(() => '');
  let reached = 0;

  for (const frame of frames) {
    const pause = drawPause(frame - reached);
    const cells = rows.map((row) => drawGroup(row.get(frame) ?? []));
    const width = Math.max(...cells.map(({ length }) => length));
    columns.set(frame, (lines[0]?.length ?? 0) + pause.length);
    lines = lines.map((line, row) => line + pause + (cells[row] ?? '').padEnd(width, '-'));
    reached = frame + width;
  }
  return { lines, columns };
}

/** Draws one diagram exactly: on several lines, if an event comes before a group's text has ended. */
export function drawExactly(symbols: Symbols): string[] {
  const lines: { text: string; reached: number }[] = [];
  for (const [frame, group] of symbols) {
    const line = lines.find(({ reached }) => reached <= frame) ?? { text: '', reached: 0 };
    if (!line.text) lines.push(line);
    const cell = drawGroup(group);
    line.text += drawPause(frame - line.reached) + cell;
    line.reached = frame + cell.length;
  }
  return lines.map(({ text }) => text.trimStart());
}

/** The letter for the nth distinct value. Past `Z` come ideographs, of which there are 20,000. */
export function nthLetter(index: number): string {
  const latin = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
  return latin[index] ?? String.fromCharCode(0x4e00 + index - latin.length);
}

function drawGroup(symbols: readonly string[]): string {
  return symbols.length > 1 ? `(${symbols.join('')})` : symbols.join('');
}

function drawPause(frames: number): string {
  if (frames <= 0) return '';
  return frames > LONGEST_RUN_OF_DASHES || !Number.isInteger(frames)
    ? ` ${frames}ms `
    : '-'.repeat(frames);
}
