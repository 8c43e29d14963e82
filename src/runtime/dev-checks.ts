import type { Action } from 'redux';
import { declaredType } from '../epic/action-type.js';
import { isEffect } from '../epic/effect.js';
import { findLossyValue } from '../lossy-value.js';
import { expectKnownFields } from '../mistake.js';
import type { Module } from '../module/module-types.js';
import { freezeState, isFrozenWrite } from './freeze-state.js';
import { reportFailure } from './report-failure.js';
import type { ReducerTable, SliceReducer } from './root-reducer.js';
import { changedSlices, sliceOf, type State } from './state.js';
import type { StoreNode } from './store-node.js';

/** Turns single dev checks on or off. None of them exists in production. */
export interface Checks {
  /** Freezes the state, so that a mutation throws. On by default. */
  readonly mutation?: boolean;
  /** Reports a `handles` list that omits a type which its reducer answers. On by default. */
  readonly handles?: boolean;
  /** Reports a type that two creators in `actions` declare. On by default. */
  readonly duplicateTypes?: boolean;
  /** Reports values in actions and state that JSON would damage. Off by default. */
  readonly serializable?: boolean;
}

/** The points at which a runtime calls its checks. */
export interface DevChecks {
  guardReducer(name: string, reduce: SliceReducer['reduce']): SliceReducer['reduce'];
  afterLoad(modules: readonly Module[]): void;
  afterReduce(previous: State, state: State, action: Action | undefined, table: ReducerTable): void;
}

export function createDevChecks(
  node: StoreNode,
  option: boolean | Checks = true,
): DevChecks | undefined {
  if (option === false) return undefined;
  const chosen = option === true ? {} : option;
  expectKnownFields(chosen, 'checks', ['mutation', 'handles', 'duplicateTypes', 'serializable']);
  const { mutation = true, handles = true, duplicateTypes = true, serializable = false } = chosen;
  const reported = new Set<string>();
  let handWritten = new Set<string>();

  function reportOnce(
    message: string,
    where: { module?: string; action?: Action | undefined },
  ): void {
    if (reported.has(message)) return;
    reported.add(message);
    const { action, ...rest } = where;
    reportFailure(node, {
      error: new Error(message),
      phase: 'check',
      ...rest,
      ...(action && { action }),
    });
  }

  function checkHandles(previous: State, action: Action, table: ReducerTable): void {
    for (const { name, reduce, types } of table.all) {
      if (!handWritten.has(name) || types?.includes(action.type)) continue;
      const slice = sliceOf(previous, name);
      if (slice === undefined || !answers(reduce, slice, action)) continue;
      reportOnce(
        `The reducer of "${name}" answers "${action.type}", but its \`handles\` omits that type, so it never gets it. Add the type to the list.`,
        { module: name, action },
      );
    }
  }

  function checkSerializable(
    subject: string,
    value: unknown,
    module?: string,
    action?: Action,
  ): void {
    const found = findLossyValue(value);
    if (!found) return;
    reportOnce(
      `${subject}${found.path} is ${found.kind}, which doesn't serialise. Keep plain data there.`,
      {
        ...(module !== undefined && { module }),
        action,
      },
    );
  }

  return {
    guardReducer: (name, reduce) => (mutation ? freezing(name, reduce) : reduce),

    afterLoad(modules) {
      handWritten = new Set(modules.filter((module) => module.handles).map(({ name }) => name));
      if (!duplicateTypes) return;
      const declared = new Map<string, [creator: unknown, module: string]>();
      for (const { name, actions } of modules) {
        for (const [type, creator] of creatorsIn(actions)) {
          const [first, owner] = declared.get(type) ?? [creator, name];
          declared.set(type, [first, owner]);
          if (first === creator) continue;
          reportOnce(
            `Two creators declare the type "${type}", in "${owner}" and in "${name}". Rename one, or share one creator.`,
            { module: name },
          );
        }
      }
    },

    afterReduce(previous, state, action, table) {
      if (mutation) Object.freeze(state);
      if (handles && handWritten.size && action && !isEffect(action)) {
        checkHandles(previous, action, table);
      }
      if (!serializable) return;
      if (action) checkSerializable(`In "${action.type}", action`, action, undefined, action);
      for (const name of changedSlices(previous, state)) {
        checkSerializable(`state.${name}`, sliceOf(state, name) ?? null, name, action);
      }
    },
  };
}

function freezing(name: string, reduce: SliceReducer['reduce']): SliceReducer['reduce'] {
  return (slice, action) => {
    try {
      const next = reduce(slice, action);
      freezeState(next);
      return next;
    } catch (cause) {
      if (!isFrozenWrite(cause)) throw cause;
      throw new TypeError(
        `The reducer of "${name}" mutated its state on "${action.type}". Return a changed copy instead.`,
        { cause },
      );
    }
  };
}

function answers(reduce: SliceReducer['reduce'], slice: unknown, action: Action): boolean {
  try {
    return !Object.is(reduce(slice, action), slice);
  } catch {
    // It did something other than hand the slice back, which is an answer.
    return true;
  }
}

function* creatorsIn(
  source: unknown,
  seen = new Set(),
): Generator<[type: string, creator: unknown]> {
  const type = declaredType(source);
  if (type !== undefined) {
    yield [type, source];
  } else if (typeof source === 'object' && source !== null && !seen.has(source)) {
    seen.add(source);
    for (const item of Object.values(source)) yield* creatorsIn(item, seen);
  }
}
