import type { SliceOptions, StandardSchema } from '../persist-types.js';
import { wait, type Steps } from '../storage/run-steps.js';

/** Runs a slice's `parse`, which is a function or a Standard Schema. Throws if the data is refused. */
export function* validate(
  parse: NonNullable<SliceOptions['parse']>,
  data: unknown,
): Steps<unknown> {
  // Asked first, because some libraries' schemas are functions too.
  if ('~standard' in parse) return yield* validateWithSchema(parse, data);
  const result = yield* wait(parse(data));
  // A type guard's answer would otherwise become the slice.
  if (typeof result === 'boolean' && result !== data) {
    throw new TypeError(`It returned ${String(result)}. Return the data, or throw.`);
  }
  return result;
}

function* validateWithSchema(schema: StandardSchema, data: unknown): Steps<unknown> {
  const { value, issues } = yield* wait(schema['~standard'].validate(data));
  if (!issues) return value;
  const described = issues.slice(0, 5).map(({ message, path = [] }) => {
    const keys = path.map((part) => String(typeof part === 'object' ? part.key : part));
    return keys.length ? `${keys.join('.')}: ${message}` : message;
  });
  throw new TypeError(described.join('; '));
}
