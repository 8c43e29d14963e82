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
 * Loads a module while the component is mounted. Returns the module's slice, or what `selector`
 * picks from the slice, from the first render on. Changes of other slices don't render the
 * component.
 *
 * @example
 * const count = useModule(cart, (slice) => slice.items.length);
 */
export function useModule<Slice>(module: Module<string, Slice>): SliceOrNothing<Slice>;
/** Loads a module while the component is mounted, and returns what `selector` picks from its slice. */
export function useModule<Slice, Value>(
  module: Module<string, Slice>,
  selector: (slice: Slice) => Value,
): Value;

export function useModule(module: Module, selector?: (slice: unknown) => unknown): unknown {
  expectModule(module, 'useModule');
  if (selector) expectFunction(selector, 'the selector of useModule');
  const context = useProvided('add', NEEDS_RUNTIME);
  const binding = bindingOf(context, module);

  // Only effects load the module, so a render that React throws away holds nothing. The insertion
  // effect runs after each render, because any render may be the one in which an `<Activity>` shows
  // the component again.
  useInsertionEffect(binding.announce);
  // React ends this hold while Suspense hides the component, but the hold that `subscribe` takes
  // lasts.
  useEarlyEffect(binding.show, [binding]);

  const { read, readOnServer } = useMemo(
    () => (selector ? selecting(binding, selector) : binding),
    [binding, selector],
  );
  return useSyncExternalStore(binding.subscribe, read, readOnServer);
}

/**
 * Runs the selector once for each slice, since React needs the same value until the slice changes.
 */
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
