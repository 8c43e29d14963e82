// The server of two lists, the network on the way to it, and a record of each try that it has had.
import type { SimulatedBrowser, Tab } from '../../../persist/simulation/browser';

export const LISTS = ['a', 'b'] as const;
export type List = (typeof LISTS)[number];

export const LONGEST_READ_MS = 900;

/** What can go wrong with one try. */
type Mishap = 'error' | 'errorAfterSaving' | 'busy' | 'unreached' | 'lost' | 'slow';
/** What the server makes of a write once the mishaps are over. */
type Fate = 'saved' | 'refused' | 'conflict' | 'errorInResult';

export interface Answer {
  readonly kind: Mishap | Fate | 'stillRunning';
  /** What the work throws or returns. */
  readonly value: object;
  readonly retryAfterMs?: number;
}

export interface Try {
  readonly tab: Tab;
  readonly beganAt: number;
  /** How many tries had failed before, as its tab showed. */
  readonly failedBefore: number;
  /** These two stay unset if its tab goes first. */
  endedAt?: number;
  answer?: Answer;
}

export interface Note {
  readonly text: string;
  readonly list: List;
  readonly request: 'add' | 'addWithCare';
  readonly author: Tab;
  readonly mishaps: Mishap[];
  readonly fate: Fate;
  readonly tries: Try[];
  /** Until then the server is at work on a try, and answers a further one with 409. */
  runsUntil: number;
  storedAt?: number;
  /** When the user took it back. */
  withdrawnAt?: number;
  /** The latest ending that a tab has had for it. */
  ending?: { readonly kind: string; readonly tab: Tab; readonly at: number };
}

export const isUnanswered = ({ answer }: Try) =>
  !answer || ['unreached', 'lost', 'slow'].includes(answer.kind);

export class Server {
  readonly notes = new Map<string, Note>();
  readonly items: Record<List, string[]> = { a: [], b: [] };
  /** Since when the network has been up. While it is down, `Infinity`. */
  onlineAt = 0;

  constructor(readonly browser: SimulatedBrowser) {}

  get isOffline(): boolean {
    return this.onlineAt === Infinity;
  }

  /** Makes a note, and decides what will happen to it. */
  plan(author: Tab): Note {
    const { browser } = this;
    const kinds = browser.oneOf<Mishap[]>([
      ['error'],
      ['error', 'error', 'busy'],
      ['lost', 'unreached', 'error'],
      ['slow', 'error'],
      ['error', 'errorAfterSaving', 'busy', 'unreached', 'lost', 'slow'],
    ]);
    const list = browser.oneOf<List>(['a', 'a', 'b']);
    const note: Note = {
      text: `${list}${this.notes.size}`,
      list,
      request: browser.chance(0.7) ? 'add' : 'addWithCare',
      author,
      mishaps: Array.from({ length: browser.oneOf([0, 0, 1, 2, 3, 7]) }, () =>
        browser.oneOf(kinds),
      ),
      fate: browser.chance(0.6)
        ? 'saved'
        : browser.oneOf(['refused', 'refused', 'conflict', 'errorInResult']),
      tries: [],
      runsUntil: 0,
    };
    this.notes.set(note.text, note);
    return note;
  }

  read(tab: Tab, list: List): Promise<string[]> {
    const { browser } = this;
    const leg = () => browser.oneOf([2, 40, LONGEST_READ_MS / 2]);
    return new Promise((resolve, reject) =>
      browser.after(leg(), undefined, () => {
        const items = this.isOffline ? undefined : [...this.items[list]];
        browser.after(leg(), tab, () => (items ? resolve(items) : reject(new Error('No network'))));
      }),
    );
  }

  /** `then` is called in a task of the tab. */
  write(tab: Tab, note: Note, then: (answer: Answer) => void): void {
    const { browser } = this;
    browser.after(browser.oneOf([2, 40, 700]), undefined, () => {
      const answer = this.#answer(note);
      browser.after(browser.oneOf([2, 40, 700, 1500]), tab, () => then(answer));
    });
  }

  #answer(note: Note): Answer {
    const { browser } = this;
    const save = () => {
      const items = this.items[note.list];
      if (note.fate === 'saved' && !items.includes(note.text)) items.push(note.text);
    };
    // As fetch, axios and tRPC have it.
    const http = (status: number) =>
      browser.oneOf([{ status }, { response: { status } }, { data: { httpStatus: status } }]);
    const noAnswer = browser.oneOf([new Error('No network'), { status: 0 }]);
    if (this.isOffline) return { kind: 'unreached', value: noAnswer };
    if (browser.now < note.runsUntil) return { kind: 'stillRunning', value: http(409) };

    const kind = note.mishaps.shift() ?? note.fate;
    if (kind === 'saved' || kind === 'lost' || kind === 'errorAfterSaving') save();
    switch (kind) {
      case 'slow': {
        const duration = browser.oneOf([3000, 10_000, 20_000]);
        note.runsUntil = browser.now + duration;
        browser.after(duration, undefined, save);
        return { kind, value: noAnswer };
      }
      case 'lost':
      case 'unreached':
        return { kind, value: noAnswer };
      case 'error':
        return { kind, value: http(browser.oneOf([500, 500, 503, 401, 408])) };
      case 'errorAfterSaving':
        return { kind, value: http(504) };
      case 'busy': {
        const seconds = browser.oneOf([7, 7, 45, 3600]);
        const headers = { 'retry-after': String(seconds) };
        const value = browser.oneOf([
          { status: 429, headers: new Map(Object.entries(headers)) },
          { response: { status: 503, headers } },
        ]);
        return { kind, value, retryAfterMs: seconds * 1000 };
      }
      case 'refused':
        return { kind, value: http(browser.oneOf([400, 403, 422])) };
      case 'conflict':
        return { kind, value: http(409) };
      case 'errorInResult':
        return { kind, value: browser.oneOf([{ error: { code: 'denied' } }, { ok: false }]) };
      case 'saved':
        return { kind, value: browser.oneOf([{ error: null }, { ok: true }]) };
    }
  }
}
