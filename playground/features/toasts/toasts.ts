import { createEffect } from 'epic-runtime';

export interface Toast {
  readonly kind: 'info' | 'error';
  readonly text: string;
}

/** An effect: it is shown once and is in no state, so this feature needs no module. */
export const toast = createEffect('toasts/shown')<Toast>();
