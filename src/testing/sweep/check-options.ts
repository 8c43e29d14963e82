import {
  expectArray,
  expectFunction,
  expectFunctions,
  expectKnownFields,
  mistake,
} from '../../base/mistake.js';
import { checkRuntimeUnderTest, RUNTIME_FIELDS } from '../start-runtime.js';
import type { SweepOptions } from './sweep-types.js';

const CALLBACKS = ['store', 'answer', 'error', 'writes'] as const;
const FIELDS = [
  ...RUNTIME_FIELDS.filter((name) => name !== 'onError'),
  'actions',
  ...CALLBACKS,
  'known',
];

/** Throws at options that are misspelt or of the wrong kind. */
export function checkOptions(options: SweepOptions): void {
  if (Object(options) !== options) throw mistake('the options of sweepRuntime', options);
  expectKnownFields(options, 'sweepRuntime', FIELDS);
  if (options.store === undefined) checkRuntimeUnderTest(options);
  else expectNoParts(options);
  const { actions, dependencies = {}, middleware = [], known = [] } = options;

  expectArray(actions, 'actions');
  expectFunctions(middleware, 'the middleware');
  if (Object(dependencies) !== dependencies)
    throw mistake('dependencies to be an object or a function', dependencies, 'Try anyService().');
  for (const name of CALLBACKS) {
    if (options[name] !== undefined) expectFunction(options[name], name);
  }
  expectArray(known, 'known');
  for (const id of known as readonly unknown[]) {
    if (typeof id !== 'string') throw mistake("each of known to be a finding's id", id);
  }
}

function expectNoParts(options: SweepOptions): void {
  const part = RUNTIME_FIELDS.find((name) => Reflect.get(options, name) !== undefined);
  if (part === undefined) return;
  throw new TypeError(
    `sweepRuntime got both \`store\` and \`${part}\`. A store is swept as it is made, so leave \`${part}\` out, or give it to the store's factory.`,
  );
}
