import { nthLetter } from './draw-marbles.js';
import { sameEvent, type MarbleEvent } from './parse-marble.js';
import { showBriefly } from './to-source.js';

/** Names values: by the test's own letters where they are equal, and by unused ones otherwise. */
export class Legend {
  readonly lines: string[] = [];
  private readonly named: [symbol: string, event: MarbleEvent][] = [];

  constructor(expected: readonly MarbleEvent[]) {
    for (const event of expected) {
      if (event.letter !== undefined && !this.isTaken(event.letter)) this.name(event.letter, event);
    }
  }

  symbolOf(event: MarbleEvent): string {
    if (event.kind === 'complete') return '|';
    const known = event.letter ?? this.named.find(([, other]) => sameEvent(event, other))?.[0];
    if (known !== undefined) return known;
    if (event.kind === 'error') return this.name('#', event);
    let index = 0;
    while (this.isTaken(nthLetter(index))) index++;
    return this.name(nthLetter(index), event);
  }

  private isTaken(symbol: string): boolean {
    return this.named.some(([other]) => other === symbol);
  }

  private name(symbol: string, event: MarbleEvent): string {
    this.named.push([symbol, event]);
    this.lines.push(`${symbol} = ${showBriefly(event.value, 100)}`);
    return symbol;
  }
}
