import type { Subscription } from 'rxjs';
import { replaceProperty } from '../../time/replace-property.js';
import type { SweepCall } from '../sweep-types.js';
import { labelOf } from './labels.js';

/** Turns an answer into the text of a body. */
export type WriteBody = (value: unknown) => string;

/** An HTTP call, named by its method and path, such as `POST /notes`. */
export function httpCall(method: string, url: string, body: unknown): SweepCall {
  const path = url.replace(/^([a-z][a-z\d+.-]*:)?\/\/[^/?#]*/i, '').replace(/[?#].*/s, '');
  return { name: `${method.toUpperCase()} ${path || '/'}`, args: [url, body ?? undefined] };
}

/**
 * A client such as axios parses a body's text itself, and no text can hold a placeholder. So the
 * text is a token, which `JSON.parse` turns back into the placeholder until `undo` ends.
 */
export function fakeBodies(undo: Subscription): WriteBody {
  const placeholders = new Map<unknown, unknown>();
  const { parse } = JSON;
  const parseBody = (text: string, reviver?: () => unknown): unknown =>
    placeholders.get(text) ?? parse(text, reviver);
  undo.add(replaceProperty(JSON, 'parse', parseBody));

  return (value) => {
    const holdsPlaceholder = [
      value,
      ...Object.values(Object(value) as Record<string, unknown>),
    ].some(labelOf);
    if (!holdsPlaceholder) return JSON.stringify(value);
    const text = `{"placeholder":${placeholders.size + 1}}`;
    placeholders.set(text, value);
    return text;
  };
}
