import { expectFunction, mistake } from '../mistake.js';
import type { AnyEpic, EpicName } from './epic-types.js';

/** The `epic` and `epics` fields of a module or a composite. */
export interface EpicFields {
  readonly epic?: AnyEpic | undefined;
  readonly epics?: Readonly<Record<string, AnyEpic>> | undefined;
}

/** Lists the epics by name, and checks them. A lone `epic` takes the name of its owner. */
export function namedEpics(owner: string, { epic, epics = {} }: EpicFields): [string, AnyEpic][] {
  if (typeof epics !== 'object' || Array.isArray(epics)) {
    throw mistake(
      `the epics of "${owner}" to be an object`,
      epics,
      process.env.NODE_ENV !== 'production' && 'Write `epics: { load, save }`, or `epic` for one.',
    );
  }
  const named = Object.entries(epics);
  if (epic !== undefined) named.unshift([owner, epic]);
  for (const [name, each] of named) expectFunction(each, `the epic "${name}" of "${owner}"`);
  return named;
}

/** An epic's name as messages give it. */
export function describeEpic({ module, epic }: EpicName): string {
  return `epic "${module === undefined || module === epic ? '' : `${module}.`}${epic}"`;
}
