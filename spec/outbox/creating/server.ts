// An issue tracker that assigns the ids, and applies each write once.
import assert from 'node:assert/strict';
import type { Item } from './guide';

export interface Answer {
  readonly status: number;
  readonly body?: unknown;
}

/** Each text starts with a label that names its item, whatever id the item has. */
export const labelOf = ({ title, text }: Omit<Item, 'id'>) => (title ?? text)!.split(' ')[0]!;

/** The server refuses to create an issue with such a label. */
export const isBad = (label: string) => label.endsWith('!');

export class Server {
  readonly issues: Item[] = [{ id: '1', title: 'old' }];
  readonly comments: Item[] = [];
  /** The texts of the writes that it has applied. */
  readonly applied = new Set<string>();
  readonly #answers = new Map<string, Answer>();

  /** Throws at a request that the app should never have made. */
  check(url: string, { body, headers }: RequestInit): void {
    const sent = JSON.stringify([url, body]);
    assert.doesNotMatch(sent, /new-|undefined/, `a temporary id is sent: ${sent}`);
    if (body) assert.match(keyIn(headers), /^"[^"]+"$/, 'a write has no quoted key');
  }

  answer(url: string, { method = 'GET', body, headers }: RequestInit): Answer {
    const issueId = url.split('/')[3];
    if (method === 'GET')
      return { status: 200, body: issueId ? this.commentsOf(issueId) : [...this.issues] };
    const key = keyIn(headers);
    const answer =
      this.#answers.get(key) ?? this.#apply(method, issueId, JSON.parse(body as string) as Item);
    this.#answers.set(key, answer);
    return answer;
  }

  commentsOf(issue: string | undefined): Item[] {
    return this.comments
      .filter(({ issueId }) => issueId === issue)
      .map(({ id, text }) => ({ id, text: text! }));
  }

  #apply(method: string, issueId: string | undefined, fields: Omit<Item, 'id'>): Answer {
    const text = (fields.title ?? fields.text)!;
    const at = this.issues.findIndex(({ id }) => id === issueId);
    assert.ok(!issueId || at >= 0, `${text} is for an issue that doesn't exist`);
    assert.ok(!this.applied.has(text), `${text} is applied twice`);
    if (isBad(text)) return { status: 422 };
    this.applied.add(text);
    if (method === 'PATCH')
      return { status: 200, body: (this.issues[at] = { ...fields, id: issueId! }) };
    const item = { ...fields, id: String(this.issues.length + this.comments.length + 1) };
    if (issueId) this.comments.push({ ...item, issueId });
    else this.issues.push(item);
    return { status: 201, body: item };
  }
}

function keyIn(headers: RequestInit['headers']): string {
  return (headers as Record<string, string>)['Idempotency-Key'] ?? '';
}
