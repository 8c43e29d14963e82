import { describeValue } from '../mistake.js';
import type { Serializer, SliceOptions, StandardSchema } from './persist-types.js';
import { dataOf, parseRecord } from './record-format.js';

/** Makes a slice of a record's text, or throws the reason why it can't. */
export async function restoreSlice(
  text: unknown,
  options: SliceOptions,
  serializer?: Serializer,
): Promise<unknown> {
  const { version, parse } = options;
  const record = parseRecord(text, version);
  let data = dataOf(record, serializer);

  if (record.version < version) {
    if (!options.migrate) {
      throw new Error(
        `It has the older version ${record.version}, and there is no migrate to version ${version}.`,
      );
    }
    data = await step('migrate', () => options.migrate?.(data, record.version));
  }
  if (parse) data = await step('parse', () => validate(parse, data));
  if (options.merge) data = await step('merge', () => options.merge?.(data));
  return data;
}

/** Runs one of the app's functions, and names it if it fails. */
async function step(name: string, run: () => unknown): Promise<unknown> {
  let result: unknown;
  try {
    result = await run();
  } catch (cause) {
    throw new Error(`${name} failed: ${reasonOf(cause)}`, { cause });
  }
  if (result === undefined) throw new TypeError(`${name} returned undefined, and not the data.`);
  return result;
}

async function validate(
  parse: NonNullable<SliceOptions['parse']>,
  data: unknown,
): Promise<unknown> {
  // Asked first, because some libraries' schemas are functions too.
  if ('~standard' in parse) return validateWithSchema(parse, data);
  const result: unknown = await parse(data);
  // A type guard's answer would otherwise become the slice.
  if (typeof result === 'boolean' && result !== data) {
    throw new TypeError(`It returned ${String(result)}. Return the data, or throw.`);
  }
  return result;
}

async function validateWithSchema(schema: StandardSchema, data: unknown): Promise<unknown> {
  const { value, issues } = await schema['~standard'].validate(data);
  if (!issues) return value;
  const described = issues.slice(0, 5).map(({ message, path = [] }) => {
    const keys = path.map((part) => String(typeof part === 'object' ? part.key : part));
    return keys.length ? `${keys.join('.')}: ${message}` : message;
  });
  throw new TypeError(described.join('; '));
}

export function reasonOf(error: unknown): string {
  const { message } = Object(error) as { message?: unknown };
  return typeof message === 'string' ? message : describeValue(error);
}
