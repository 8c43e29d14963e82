import type { Kernel } from '../kernel/kernel.js';
import { key } from '../kernel/key.js';
import type { RunEnd, Startup } from './epic-host.js';
import type { AnyEpic } from './epic-types.js';
import { Supervisor } from './supervisor.js';

/** The epics of one store that haven't been released. */
export const EPICS = key<Set<Supervisor>>('epics');

/** The epics of one module, or of one composite. */
export interface EpicGroup {
  readonly module?: string | undefined;
  readonly epics: readonly (readonly [name: string, epic: AnyEpic])[];
  readonly restart?: boolean | undefined;
  /**
   * Called before any of the epics runs, with the function that stops them. The group's owner has
   * to call `stop` on `dispose`.
   */
  readonly onStart: (stop: (why: RunEnd) => void) => void;
}

/** Subscribes all the epics before anything that they emit is dispatched. */
export function startEpics(
  kernel: Kernel,
  groups: readonly EpicGroup[],
  dependencies: unknown,
  hearing?: Startup['hearing'],
): void {
  if (kernel.disposed) return;
  const all = kernel.feature(EPICS, () => new Set());
  const startup: Startup = { snapshot: { state: kernel.state }, hearing };

  const supervisors = groups.flatMap(({ module, epics, restart = true, onStart }) => {
    const group = epics.map(
      ([name, epic]) =>
        new Supervisor({
          kernel,
          name: module === undefined ? { epic: name } : { module, epic: name },
          // An epic's own signature was checked against the runtime's state and dependencies.
          epic: (action$, state$) => epic(action$ as never, state$ as never, dependencies as never),
          restart,
          startup,
          emit: (output, from) => kernel.send(output, from),
        }),
    );
    for (const each of group) all.add(each);
    onStart((why) => {
      for (const each of group) if (all.delete(each)) each.stop(why);
    });
    return group;
  });

  kernel.queue.atomically(() => {
    kernel.queue.deliver(() => (startup.snapshot = undefined));
    for (const each of supervisors) each.start();
  });
}
