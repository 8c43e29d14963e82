import type { Action } from 'redux';
import { declaredType } from '../action/action-type.js';
import { isEffect } from '../action/effect.js';
import { LOAD } from '../action/load.js';
import { enableEpicAdvice } from './epic-advice.js';
import type { Kernel } from '../kernel/kernel.js';
import { changedSlices, sliceOf, type State } from '../kernel/state.js';
import { findLossyValue } from '../base/lossy-value.js';
import { expectKnownFields } from '../base/mistake.js';
import type { Module } from '../module/module-types.js';
import type { ReducerTable, SliceReducer } from '../store/reducer-table.js';
import type { ReduxStore } from '../store/redux-store.js';
import { isPlain } from '../base/value-kind.js';
import { freezeState, isFrozenWrite } from './freeze-state.js';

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
  /** Warns on the console of what is legal and probably a mistake. On by default. */
  readonly advice?: boolean;
}

/** The points at which a runtime calls its checks. */
export interface DevChecks {
  guardReducer(name: string, reduce: SliceReducer['reduce']): SliceReducer['reduce'];
  readonly loaded: (module: Module) => void;
  released(module: Module): void;
  /** Checks the store's state now, and after each step. */
  watch(store: ReduxStore): void;
}

export function createDevChecks(
  kernel: Kernel,
  option: boolean | Checks = true,
): DevChecks | undefined {
  if (option === false) return undefined;
  const chosen = option === true ? {} : option;
  expectKnownFields(chosen, 'checks', [
    'mutation',
    'handles',
    'duplicateTypes',
    'serializable',
    'advice',
  ]);
  const { mutation = true, handles = true, duplicateTypes = true, serializable = false } = chosen;
  const reported = new Set<string>();
  const handWritten = new Set<string>();
  /** By action type: the creators that loaded modules declare for it. */
  const declared = new Map<string, Map<Module, unknown>>();
  /** The parts of the state that were found to serialise. State never changes, so they still do. */
  const serialisable = new WeakSet();
  if (chosen.advice ?? true) enableEpicAdvice(kernel);

  function reportOnce(
    message: string,
    where: { module?: string; action?: Action | undefined },
  ): void {
    if (reported.has(message)) return;
    reported.add(message);
    const { action, ...rest } = where;
    kernel.reports.send({
      error: new Error(message),
      phase: 'check',
      ...rest,
      ...(action && { action }),
    });
  }

  function checkHandles(previous: State, action: Action, table: ReducerTable): void {
    for (const name of handWritten) {
      const { reduce, types } = table.byName.get(name) ?? {};
      if (!reduce || types?.includes(action.type)) continue;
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
    const found = findLossyValue(value, module === undefined ? undefined : serialisable);
    if (!found) return;
    reportOnce(
      `${subject}${found.path} is ${found.kind}, which doesn't serialise. Keep plain data there.`,
      {
        ...(module !== undefined && { module }),
        action,
      },
    );
  }

  function checkDuplicates(module: Module): void {
    for (const [type, creator] of creatorsIn(module.actions)) {
      const creators = declared.get(type) ?? new Map<Module, unknown>();
      const [[owner, first] = [module, creator]] = creators;
      declared.set(type, creators.has(module) ? creators : creators.set(module, creator));
      if (first === creator) continue;
      reportOnce(
        `Two creators declare the type "${type}", in "${owner.name}" and in "${module.name}". Rename one, or share one creator.`,
        { module: module.name },
      );
    }
  }

  function afterStep(
    previous: State,
    state: State,
    action: Action | undefined,
    table: ReducerTable,
  ): void {
    // A root reducer's state may be an instance that writes to itself, as Immutable.js's do.
    if (mutation && isPlain(state)) Object.freeze(state);
    if (handles && action && !isEffect(action)) checkHandles(previous, action, table);
    if (!serializable) return;
    if (action) checkSerializable(`In "${action.type}", action`, action, undefined, action);
    for (const name of changedSlices(previous, state)) {
      checkSerializable(`state.${name}`, sliceOf(state, name) ?? null, name, action);
    }
  }

  return {
    guardReducer: (name, reduce) => (mutation ? freezing(name, reduce) : reduce),

    loaded(module) {
      if (module.handles) handWritten.add(module.name);
      if (duplicateTypes) checkDuplicates(module);
    },

    released(module) {
      handWritten.delete(module.name);
      for (const [type] of creatorsIn(module.actions)) {
        if (declared.get(type)?.delete(module) && !declared.get(type)?.size) declared.delete(type);
      }
    },

    watch({ steps, getState, reducers: { table } }) {
      afterStep({}, getState(), undefined, table);
      steps.add(({ previous, state, action }) =>
        afterStep(previous, state, action?.type === LOAD ? undefined : action, table),
      );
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
