import { isPlain } from '../../../base/value-kind.js';
import { showBriefly } from '../../marbles/to-source.js';

/** The key under which a placeholder or a service has its name. Reading it has no side effect. */
export const LABEL = Symbol.for('epic-runtime.testing.label');
const DEEPEST = 6;

/** The name of a placeholder or a service, and `undefined` for any other value. */
export function labelOf(value: unknown): string | undefined {
  return (value as { [LABEL]?: string } | null | undefined)?.[LABEL];
}

/** A copy in which each placeholder and service is its name, so that it can be printed or sent. */
export function withLabels(value: unknown, depth = 0): unknown {
  const label = labelOf(value);
  if (label !== undefined) return label;
  if (value instanceof Map || value instanceof Set) return withLabels([...value], depth);
  if (!Array.isArray(value) && !isPlain(value)) return value;
  if (depth === DEEPEST) return '…';
  if (Array.isArray(value)) return value.map((item) => withLabels(item, depth + 1));
  const fields = Object.entries(value).map(([key, field]) => [key, withLabels(field, depth + 1)]);
  return Object.fromEntries(fields);
}

/** A value as a finding shows it. Two values with the same text count as the same. */
export function textOf(value: unknown, most = Infinity): string {
  return showBriefly(withLabels(value), most);
}

/** What was thrown, in a line. */
export function errorText(error: unknown): string {
  const { name, message } = Object(withLabels(error)) as Record<string, unknown>;
  if (typeof message !== 'string') return textOf(error, 200);
  return `${typeof name === 'string' ? name : 'Error'}: ${message.replace(/\n.*/s, '').slice(0, 300)}`;
}
