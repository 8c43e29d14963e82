import type { Action, Middleware } from 'redux';
import { declaredType, isAction } from '../../../inner.js';
import { labelOf } from '../fakes/labels.js';
import type { Placeholders } from '../fakes/placeholders.js';

export const FROM_A_FAKE =
  'it came from a placeholder or a fake service, and the real one may be an action';
export const UNMATCHED = 'a placeholder may have matched none of its cases';

/** An output that is no action. `doubt` says why the fakes may be to blame for it. */
export interface Refusal {
  readonly doubt: string | undefined;
  readonly isPlaceholder?: boolean;
}

/** Sees each output that is no action on its way to the reducers, and judges who made it so. */
export class OutputCheck {
  #last: Refusal | undefined;

  /** Each action of the type `replaced` is given every field. */
  constructor(
    private readonly placeholders: Placeholders,
    private readonly replaced: string | undefined,
  ) {}

  /** It goes last, so that it sees only what the app's own middleware lets through. */
  readonly middleware: Middleware = () => (next) => (output) => {
    if (!isAction(output))
      this.#last = { doubt: doubtOf(output), isPlaceholder: labelOf(output) !== undefined };
    const isReplaced = isAction(output) && output.type === this.replaced;
    return this.placeholders.reducing(() => next(isReplaced ? this.#filled(output) : output));
  };

  /** If this is the runtime's refusal of an output, says why the fakes may be to blame for it. */
  refusalIn(error: unknown): Refusal | undefined {
    const { message } = Object(error) as { message?: unknown };
    const last = this.#last;
    this.#last = undefined;
    if (typeof message !== 'string' || !message.startsWith('Expected an action:')) return undefined;
    if (last) return last;
    // An output such as `undefined` is refused before any middleware.
    return { doubt: this.placeholders.hasUnused ? UNMATCHED : undefined };
  }

  #filled({ type }: Action): Action {
    return this.placeholders.withEveryField({ type }, { label: 'action', fields: 'callable' });
  }
}

function doubtOf(output: unknown): string | undefined {
  const { type } = Object(labelOf(output) === undefined ? output : {}) as { type?: unknown };
  if (
    (labelOf(output) ?? labelOf(type)) !== undefined ||
    (typeof output === 'string' && /^(payload|action)\d/.test(output))
  )
    return FROM_A_FAKE;
  if (typeof output === 'function' && declaredType(output) === undefined)
    return "it may be a thunk. If so, pass the app's middleware";
  if (typeof type === 'symbol') return 'Redux 4 allows a symbol as a type';
  return undefined;
}
