import type { Subscription } from 'rxjs';
import { replaceProperty } from '../../time/replace-property.js';
import type { FakeCall } from './backend.js';
import { labelOf } from './labels.js';
import type { Placeholders } from './placeholders.js';

/** Turns an answer into the text of a body. */
export type WriteBody = (value: unknown) => string;

/** An HTTP call, named by its method and path, such as `POST /notes`. */
export function httpCall(method: string, url: string, body: unknown): FakeCall {
  const path = url.replace(/^([a-z][a-z\d+.-]*:)?\/\/[^/?#]*/i, '').replace(/[?#].*/s, '');
  const name = `${method.toUpperCase()} ${path || '/'}`;
  return { kind: 'http', name, args: [url, body ?? undefined] };
}

/**
 * A client such as axios parses a body's text itself, and no text can hold a placeholder. So the
 * text is a token, which `JSON.parse` turns back into the placeholder until `undo` ends. So it does
 * with a placeholder's own JSON, since a query copies its input that way.
 */
export function fakeBodies(undo: Subscription, placeholders: Placeholders): WriteBody {
  const bodies = new Map<unknown, unknown>();
  const { parse } = JSON;
  const parseBody = (text: string, reviver?: () => unknown): unknown =>
    bodies.get(text) ?? placeholders.writtenAs(text) ?? parse(text, reviver);
  undo.add(replaceProperty(JSON, 'parse', parseBody));

  return (value) => {
    const holdsPlaceholder = [
      value,
      ...Object.values(Object(value) as Record<string, unknown>),
    ].some(labelOf);
    if (!holdsPlaceholder) return JSON.stringify(value);
    const text = `{"placeholder":${bodies.size + 1}}`;
    bodies.set(text, value);
    return text;
  };
}
