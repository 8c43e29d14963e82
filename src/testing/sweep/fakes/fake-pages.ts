import type { IdOf, PageSteps } from '../../../inner.js';
import { labelOf, textOf } from './labels.js';
import type { Placeholders } from './placeholders.js';

/** Enough for `more` to make a call both times that the sweep dispatches it. */
const PAGES = 3;

/**
 * Makes what a paged query's work has built from a placeholder into a page that the query accepts.
 * A placeholder is no array and no id, and its cursor would be the same for ever.
 */
export class FakePages {
  /** By a query's name and a cursor, the number of the page that it leads to. */
  readonly #numbers = new Map<string, number>();
  /** The ids of all placeholders have one label, so each gets a number of its own. */
  readonly #ids = new Map<unknown, string>();

  constructor(
    private readonly placeholders: Placeholders,
    private readonly hasMadeUpAnswer: () => boolean,
  ) {}

  *wrap(query: string, idOf: IdOf, walk: (idOf: IdOf) => PageSteps): PageSteps {
    const steps = walk((item) => this.#plainId(idOf(item)));
    let answer: unknown;
    let step = steps.next();
    while (!step.done) {
      answer = yield step.value;
      step = steps.next(this.hasMadeUpAnswer() ? this.#page(query, step.value, answer) : answer);
    }
    // The list has its last page's other fields, which a copy of a placeholder lacks.
    const label = labelOf(answer);
    if (label === undefined) return step.value;
    const plan = { label, fields: 'callable', isSuccess: true } as const;
    return this.placeholders.withEveryField(step.value, plan);
  }

  #plainId(id: unknown): unknown {
    const label = labelOf(id);
    if (label === undefined) return id;
    if (!this.#ids.has(id)) this.#ids.set(id, `${label}${this.#ids.size + 1}`);
    return this.#ids.get(id);
  }

  #page(query: string, cursor: unknown, answer: unknown): object {
    const { items, next } = Object(answer) as { items?: unknown; next?: unknown };
    return {
      ...(answer as object),
      items: labelOf(items) === undefined ? items : [...(items as Iterable<unknown>)],
      next: this.#cursorAfter(query, cursor, next),
    };
  }

  #cursorAfter(query: string, cursor: unknown, given: unknown): unknown {
    const keyOf = (value: unknown): string => `${query} ${textOf(value)}`;
    const number = (cursor === undefined ? 1 : (this.#numbers.get(keyOf(cursor)) ?? 2)) + 1;
    const next =
      labelOf(given) === undefined
        ? given
        : this.placeholders.make({ label: `cursor${number}`, fields: 'callable', number });
    if (number > PAGES || keyOf(next) === keyOf(cursor)) return null;
    this.#numbers.set(keyOf(next), number);
    return next;
  }
}
