import { expectFunction, mistake } from '../base/mistake.js';
import type { AnyEpic } from './epic-types.js';

/** The `epic` and `epics` fields of a module or a composite. */
export interface EpicFields {
  readonly epic?: AnyEpic | undefined;
  readonly epics?: Readonly<Record<string, AnyEpic>> | undefined;
}

/** Lists the epics by name. A lone `epic` takes the name of its owner. */
export function namedEpics(owner: string, { epic, epics = {} }: EpicFields): [string, AnyEpic][] {
  const named = Object.entries(epics);
  return epic ? [[owner, epic], ...named] : named;
}

/** Throws unless each epic is a function. */
export function checkEpics(owner: string, fields: EpicFields): void {
  const { epic, epics = {} } = fields;
  if (typeof epics !== 'object' || Array.isArray(epics)) {
    throw mistake(
      `the epics of "${owner}" to be an object`,
      epics,
      process.env.NODE_ENV !== 'production' && 'Write `epics: { load, save }`, or `epic` for one.',
    );
  }
  if ('epic' in fields) expectFunction(epic, `the epic of "${owner}"`);
  for (const [name, each] of Object.entries(epics))
    expectFunction(each, `the epic "${name}" of "${owner}"`);
}
