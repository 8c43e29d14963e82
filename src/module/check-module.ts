import { checkEpics } from '../epic/named-epics.js';
import {
  expectArray,
  expectFunction,
  expectFunctions,
  expectKnownFields,
  mistake,
} from '../base/mistake.js';
import { handledTypes } from './handled-types.js';
import type { Module } from './module-types.js';

const FIELDS = [
  'name',
  'reducer',
  'epic',
  'epics',
  'requires',
  'middleware',
  'handles',
  'actions',
  'restart',
  'keepOnReset',
  'onRelease',
];

/** Throws unless `value` has a module's name. `place` says where it was found. */
export function expectModule(value: unknown, place: string): asserts value is Module {
  const { name } = Object(value) as { name?: unknown };
  if (name === '__proto__') throw mistake('a module name that is not reserved', name);
  if (typeof value === 'object' && typeof name === 'string' && name) return;
  throw mistake(
    `a module with a name in ${place}`,
    value,
    process.env.NODE_ENV !== 'production' &&
      (value === undefined
        ? 'This is usually a circular import: move what both files need into a third.'
        : "Make it with defineModule({ name: 'todos', … }), and call it first if it is a factory."),
  );
}

/** Throws at the first mistake in a module's definition. */
export function checkModule(module: object): asserts module is Module {
  expectModule(module, 'defineModule');
  const { name, reducer, requires = [], middleware = [], onRelease = 'stop' } = module;
  expectKnownFields(module, `the module "${name}"`, FIELDS);
  // A field that is there but undefined is a failed import, not a module without that part.
  if ('reducer' in module) expectFunction(reducer, `the reducer of "${name}"`);
  checkEpics(name, module);
  expectFunctions(middleware, `the middleware of "${name}"`);
  expectArray(requires, `the requires of "${name}"`);
  for (const required of requires) expectModule(required, `the requires of "${name}"`);
  if (!['stop', 'stay', 'forget'].includes(onRelease)) {
    throw mistake('onRelease to be stop, stay or forget', onRelease);
  }
  if (module.handles) handledTypes(module);
  for (const field of ['restart', 'keepOnReset'] as const) {
    const { [field]: value = false } = module;
    if (typeof value !== 'boolean') throw mistake(`${field} to be true or false`, value);
  }
}
