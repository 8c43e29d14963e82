import { expectFunction, expectKnownFields, expectPositive, mistake } from '../base/mistake.js';
import { valueAt } from '../inner.js';
import { OUTBOX } from './outbox-seam.js';
import type { PersistenceOptions, SliceOptions } from './persist-types.js';
import { isVersion } from './format/record-format.js';
import { expectMethods, expectStorage } from './storage/record-storage.js';

const SWITCHES = ['sync', 'rescue', 'followReset'];
const OPTIONS = 'storage prefix slices serializer onError outbox writeDelay readTimeout'.split(' ');
const FUNCTIONS = ['migrate', 'parse', 'pick', 'merge'];

/** Throws at the first mistake in the options of `openPersistence`. */
export function checkOptions(options: PersistenceOptions): void {
  const given = Object(options) as Record<string, unknown>;
  const { storage, prefix, slices, serializer, onError, outbox, writeDelay, readTimeout } = given;
  if (typeof storage !== 'function') expectStorage(storage);
  expectKnownFields(options, 'openPersistence', [...OPTIONS, ...SWITCHES]);
  for (const name of SWITCHES) {
    const { [name]: value = false } = given;
    if (typeof value !== 'boolean') throw mistake(`${name} to be true or false`, value);
  }
  if (writeDelay !== undefined && !(typeof writeDelay === 'number' && writeDelay >= 0)) {
    throw mistake('writeDelay to be 0 or more milliseconds', writeDelay);
  }
  if (readTimeout !== undefined) expectPositive(readTimeout, 'readTimeout, in milliseconds,');
  if (serializer !== undefined) expectMethods(serializer, 'serializer', ['stringify', 'parse']);
  if (onError !== undefined) expectFunction(onError, 'onError');
  if (typeof prefix !== 'string' || !prefix) throw mistake("a prefix such as 'app'", prefix);
  if (typeof slices !== 'object' || !slices || Array.isArray(slices)) {
    throw mistake('slices such as { todos: { version: 1 } }', slices);
  }
  if (outbox !== undefined && !valueAt(outbox, OUTBOX)) {
    throw mistake('outbox to be what defineOutbox returns', outbox);
  }
  for (const [name, slice] of Object.entries(slices))
    checkSlice(name, Object(slice) as Partial<SliceOptions>);
}

function checkSlice(name: string, options: Partial<SliceOptions>): void {
  if (name === '__proto__' || /:backup:\d+$/.test(name))
    throw mistake('a name that is not reserved', name);
  const { version, ...functions } = options;
  if (!isVersion(version)) {
    const advice = 'Start with { version: 1 }.';
    throw mistake(`the version of "${name}" to be a whole number`, version, advice);
  }
  expectKnownFields(functions, `the slice "${name}"`, ['version', ...FUNCTIONS]);
  for (const [field, value] of Object.entries<unknown>(functions)) {
    const isSchema = field === 'parse' && '~standard' in Object(value);
    if (value !== undefined && !isSchema) expectFunction(value, `the ${field} of "${name}"`);
  }
}
