import { useInsertionEffect, useMemo, useSyncExternalStore } from 'react';
import type { Module } from '../index.js';
import { expectModule } from '../inner.js';
import { expectFunction } from '../base/mistake.js';
import { useEarlyEffect } from './commit-timing.js';
import { bindingOf, type Snapshots } from './module-binding.js';
import { useProvided } from './use-provided.js';

const NEEDS_RUNTIME = 'useModule needs a runtime, and not a composite or a plain store,';

const NO_SLICE = Symbol();

/** A module with no reducer has no slice. */
type SliceOrNothing<Slice> = [Slice] extends [never] ? undefined : Slice;

/**
 * Loads a module while the component is mounted, and returns its slice, or a selection from it,
 * from the first render on. Only a change of that slice wakes the component.
 *
 * @example
 * const count = useModule(cart, (slice) => slice.items.length);
 */
export function useModule<Slice>(module: Module<string, Slice>): SliceOrNothing<Slice>;
export function useModule<Slice, Value>(
  module: Module<string, Slice>,
  selector: (slice: Slice) => Value,
): Value;

export function useModule(module: Module, selector?: (slice: unknown) => unknown): unknown {
  expectModule(module, 'useModule');
  if (selector) expectFunction(selector, 'the selector of useModule');
  const context = useProvided('add', NEEDS_RUNTIME);
  const binding = bindingOf(context, module);

  // Only effects load, so a render that React throws away holds nothing. This one runs after each
  // render, because any of them may be the one in which an `<Activity>` shows the component again.
  useInsertionEffect(binding.announce);
  // React drops this hold while Suspense hides the component. That of `subscribe` lasts through it.
  useEarlyEffect(binding.show, [binding]);

  const { read, readOnServer } = useMemo(
    () => (selector ? selecting(binding, selector) : binding),
    [binding, selector],
  );
  return useSyncExternalStore(binding.subscribe, read, readOnServer);
}

/** The selector runs once for each slice, since React needs the same value until that changes. */
function selecting(slices: Snapshots, selector: (slice: unknown) => unknown): Snapshots {
  let lastSlice: unknown = NO_SLICE;
  let value: unknown;

  function select(slice: unknown): unknown {
    if (!Object.is(slice, lastSlice)) value = selector(slice);
    lastSlice = slice;
    return value;
  }

  return { read: () => select(slices.read()), readOnServer: () => select(slices.readOnServer()) };
}
