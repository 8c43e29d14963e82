// Vite serves an edited file as `file.ts?t=<time of the edit>`, but a file that accepts its updates
// goes on importing the old address. After a reload the page runs it under both, and each run defines
// its modules. Only the stack of the definition tells such a copy from another module of that name.
// All of this is for development only.
import { processWide } from '../base/process-wide.js';
import type { Module } from './module-types.js';

const ADDRESS = /https?:\/\/\S+(?=:\d+:\d+)/g;
const EDIT_TIME = /[?&]t=(\d+)/;

/** Errors, because their stacks cost little until they are read. */
const definitions = /* @__PURE__ */ processWide('definitions', new WeakMap<object, Error>());

/** Notes where a module is being defined, and returns it. */
export function noteDefinition<Defined extends Pick<Module, 'epic'>>(module: Defined): Defined {
  const here = new Error();
  definitions.set(module, here);
  // A request is a copy of its module with more fields, and is found by its epic.
  if (module.epic) definitions.set(module.epic, here);
  return module;
}

/** Whether two modules come from two runs of the same files. */
export function isHotCopy(module: Module, other: Module): boolean {
  const [one, two] = [originOf(module), originOf(other)];
  return one.files === two.files && one.editedAt !== two.editedAt;
}

/** Whether a copy has newer code, from an edit since the page was loaded. */
export function isHotUpdate(copy: Module, original: Module): boolean {
  return originOf(copy).editedAt > Math.max(originOf(original).editedAt, performance.timeOrigin);
}

function originOf(module: Module): { files: string; editedAt: number } {
  const definition = definitions.get(module) ?? (module.epic && definitions.get(module.epic));
  const addresses = definition?.stack?.match(ADDRESS) ?? [];
  return {
    files: [...new Set(addresses.map((address) => address.split('?')[0]))].join(),
    editedAt: Math.max(0, ...addresses.map((address) => Number(EDIT_TIME.exec(address)?.[1] ?? 0))),
  };
}
