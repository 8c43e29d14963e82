import type { Action } from 'redux';
import { mistake } from '../../base/mistake.js';
import { declaredType, isAction } from '../../inner.js';
import { labelOf, textOf } from './fakes/labels.js';
import { Placeholders, type FieldKind } from './fakes/placeholders.js';

/** What a payload is: a placeholder with fields of some kind, or just a string. */
export type PayloadKind = FieldKind | 'string';

/** An entry of `actions`. */
export interface Subject {
  readonly type: string;
  /** Whether its payloads are placeholders. */
  readonly isMadeUp: boolean;
  /** Whether its second action has another input than its first. */
  readonly hasSecond: boolean;
  /** Makes its first or second action. A creator may throw. */
  readonly make: (which: 1 | 2, kind: PayloadKind, placeholders: Placeholders) => Action;
}

type Creator = (...parameters: unknown[]) => unknown;

/** A creator of a library declares no parameters, and may hand several on. */
const USUAL_PARAMETERS = 3;

/** Reads the entries of `actions`, and throws at one that is no action, creator or type. */
export function subjectsOf(entries: readonly unknown[]): Subject[] {
  const given = entries.filter(isAction);
  return Array.from(entries, (entry, index) => {
    if (typeof entry === 'string' && entry) return ofType(entry);
    if (isAction(entry)) return ofAction(entry, given);
    if (typeof entry === 'function') return ofCreator(entry as Creator, index);
    const isGroup = 'request' in Object(entry);
    throw mistake(
      `actions[${index}] to be an action, a creator or a type`,
      entry,
      isGroup ? 'Pass its `request` creator.' : 'Check its import, and spread a list with `...`.',
    );
  });
}

/** Its action has any field, since not every app keeps its data in `payload`. */
function ofType(type: string): Subject {
  return {
    type,
    isMadeUp: true,
    hasSecond: true,
    make(which, kind, placeholders) {
      const action = { type, payload: argument(0, which, kind, placeholders) };
      if (kind === 'string') return action;
      const plan = { label: `action${which}`, fields: kind, number: which };
      return placeholders.withEveryField(action, plan, ['error']);
    },
  };
}

/** Another entry of the same type gives it a second input. */
function ofAction(action: Action, all: readonly Action[]): Subject {
  const other = all.find((each) => each.type === action.type && textOf(each) !== textOf(action));
  return {
    type: action.type,
    isMadeUp: false,
    hasSecond: other !== undefined,
    make: (which) => (which === 1 ? action : (other ?? action)),
  };
}

function ofCreator(creator: Creator, index: number): Subject {
  const make: Subject['make'] = (which, kind, placeholders) => {
    const length = creator.length || USUAL_PARAMETERS;
    const args = Array.from({ length }, (_, at) => argument(at, which, kind, placeholders));
    return creator(...args) as Action;
  };

  const name = `actions[${index}]${creator.name ? ` (${creator.name})` : ''}`;
  let samples: unknown[];
  try {
    samples = ([1, 2] as const).map((which) => make(which, 'callable', new Placeholders()));
  } catch {
    // Another kind of payload may suit it. If none does, it is skipped with what it threw.
    return { type: declaredType(creator) ?? name, isMadeUp: true, hasSecond: true, make };
  }
  const [first, second] = samples;
  if (!isAction(first) || labelOf(first) !== undefined) {
    const advice = 'Leave out thunks, selectors and helpers. A thunk is no part of a sweep.';
    throw mistake(`${name} to make an action`, labelOf(first) ?? first, advice);
  }
  return { type: first.type, isMadeUp: true, hasSecond: textOf(first) !== textOf(second), make };
}

/** A creator's first argument is its payload. The later ones are often callbacks. */
function argument(
  at: number,
  which: 1 | 2,
  kind: PayloadKind,
  placeholders: Placeholders,
): unknown {
  const label = at ? `payload${which}_arg${at + 1}` : `payload${which}`;
  if (kind === 'string') return label;
  const isCallable = at > 0 && kind === 'callable';
  return placeholders.make({ label, fields: kind, number: which, isCallable });
}
