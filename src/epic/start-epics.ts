import type { Emitter } from '../kernel/hop.js';
import type { Kernel } from '../kernel/kernel.js';
import { key } from '../kernel/key.js';
import type { RunEnd } from './epic-host.js';
import type { StartState } from './epic-run.js';
import type { AnyEpic } from './epic-types.js';
import { Supervisor } from './supervisor.js';

/** The epics of one store that haven't been released. */
export const EPICS = key<Set<Supervisor>>('epics');

/** The epics of one module, or of one composite. */
export interface EpicGroup {
  readonly module?: string | undefined;
  readonly epics: readonly (readonly [name: string, epic: AnyEpic])[];
  readonly restart?: boolean | undefined;
  /** Gets the function that stops them, before any of them runs. */
  readonly onStart?: (stop: (why: RunEnd) => void) => void;
}

/** Subscribes all the epics before anything that they emit is dispatched. */
export function startEpics(
  kernel: Kernel,
  groups: readonly EpicGroup[],
  dependencies: unknown,
  hearing?: StartState['hearing'],
): void {
  if (kernel.disposed) return;
  const all = kernel.feature(EPICS, stopOnDispose);
  const startState: StartState = { ahead: { state: kernel.state }, hearing };
  const emit = (output: unknown, from: Emitter): boolean => kernel.send(output, from);

  const supervisors = groups.flatMap(({ module, epics, restart = true, onStart }) => {
    const group = epics.map(
      ([name, epic]) =>
        new Supervisor(kernel, {
          name: module === undefined ? { epic: name } : { module, epic: name },
          // An epic's own signature was checked against the runtime's state and dependencies.
          epic: (action$, state$) => epic(action$ as never, state$ as never, dependencies as never),
          restart,
          startState,
          emit,
        }),
    );
    for (const each of group) all.add(each);
    onStart?.((why) => {
      for (const each of group) if (all.delete(each)) each.stop(why);
    });
    return group;
  });

  kernel.queue.atomically(() => {
    kernel.queue.deliver(() => (startState.ahead = undefined));
    for (const each of supervisors) each.start();
  });
}

function stopOnDispose(kernel: Kernel): Set<Supervisor> {
  const all = new Set<Supervisor>();
  kernel.disposers.add(() => {
    for (const each of all) each.stop('release');
    all.clear();
  });
  return all;
}
