import { isPlain, isPromiseLike } from './value-kind.js';

/** A few words on a wrong value, for an error message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'string') return `"${value}"`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return 'an array';
  if ('then' in value) return 'a Promise';
  if ('subscribe' in value) return 'an Observable';
  if (!isPlain(value))
    return `an instance of ${String((value.constructor as { name?: string } | undefined)?.name)}`;
  const fields = Object.keys(value).map((key) =>
    // The type is what most often spoils an action.
    key === 'type' && typeof value.type !== 'string' && !isPlain(value.type)
      ? `type: ${describeValue(value.type)}`
      : key,
  );
  return `{ ${fields.slice(0, 5).join(', ')} }`;
}

/**
 * The error for a wrong value: what was expected, what came and how to mend it. The core passes
 * `process.env.NODE_ENV !== 'production' && advice`, which keeps long advice out of bundles.
 */
export function mistake(expected: string, received: unknown, advice?: string | false): TypeError {
  return new TypeError(
    `Expected ${expected}, but got ${describeValue(received)}.${advice ? ` ${advice}` : ''}`,
  );
}

/** Throws unless `value` is a function. */
export function expectFunction(value: unknown, subject: string): void {
  if (typeof value === 'function') return;
  throw mistake(
    `${subject} to be a function`,
    value,
    process.env.NODE_ENV !== 'production' &&
      (value === undefined
        ? 'Check the name in its import, and look for a circular import.'
        : 'Pass the function itself: check for `{ items }` imported for `items`, or `slice` given for `slice.reducer`.'),
  );
}

/** Throws unless `value` is an array. */
export function expectArray(value: unknown, subject: string): void {
  if (!Array.isArray(value))
    throw mistake(
      `${subject} to be an array`,
      value,
      process.env.NODE_ENV !== 'production' && 'Write it as [a, b].',
    );
}

/** Throws unless `value` is an array of functions. */
export function expectFunctions(values: readonly unknown[], subject: string): void {
  expectArray(values, subject);
  for (const value of values) expectFunction(value, `each of ${subject}`);
}

/** Throws unless `value` is a number above zero. */
export function expectPositive(value: unknown, subject: string): void {
  if (!(typeof value === 'number' && value > 0)) throw mistake(`${subject} to be above 0`, value);
}

/** Returns what the function `subject` answered, unless that is a Promise, which nothing awaits. */
export function expectNoPromise<Answer>(answer: Answer, subject: string, why?: string): Answer {
  if (!isPromiseLike(answer)) return answer;
  // Its rejection would otherwise end a Node process.
  answer.then(undefined, () => undefined);
  if (why) throw new TypeError(`${subject} returned a Promise, and has to be synchronous: ${why}.`);
  throw mistake(`${subject} to answer at once`, answer);
}

/** An error that callers tell apart by `name`, as they do those of `fetch`. */
export function namedError(
  name: 'AbortError' | 'TimeoutError',
  message: string,
  options?: ErrorOptions,
): Error {
  return Object.assign(new Error(message, options), { name });
}

/** Throws at a misspelt field, which would otherwise be ignored in silence. */
export function expectKnownFields(value: object, subject: string, known: readonly string[]): void {
  const stray = Object.keys(value).find((field) => !known.includes(field));
  if (stray !== undefined) {
    throw mistake(`a known field in ${subject}`, stray, `The fields are ${known.join(', ')}.`);
  }
}
