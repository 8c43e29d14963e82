/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { Survey } from '../../inner.js';
import { nameText } from '../text/value-text.js';
import { ValueTree } from './value-tree.js';

/** The present state of each store. */
export function StateList({ states }: Pick<Survey, 'states'>): VNode {
  if (!states.length) return <p class="muted">No state to show.</p>;
  return (
    <>
      {states.map(({ store, state }) => (
        <ValueTree key={store} name={nameText(store) || 'state'} value={state} startsOpen />
      ))}
    </>
  );
}
