import { FROM_A_FAKE, UNMATCHED, type Refusal } from './output-check.js';

/** How Redux 3, 4 and 5 refuse something that is no action. */
const REFUSED = /^Actions (must be plain|may not have an undefined)|^Action "type" property/;
/** Since 4.1, Redux names the kind of what it got. No placeholder is of these kinds. */
const NO_FAKE = /^(undefined|null|boolean|number|array|error|Promise|\w*Subject)$/;

/** What placeholders the app has met. */
interface PlaceholdersMet {
  readonly hasAny: boolean;
  /** Whether some are strings. */
  readonly hasText: boolean;
  /** Whether one was read for no visible use, such as a comparison. */
  readonly hasUnused: boolean;
}

/** If this is Redux's refusal of an output, says why the fakes may be to blame. Only its text tells. */
export function refusalByRedux(error: unknown, met: PlaceholdersMet): Refusal | undefined {
  const { message } = Object(error) as { message?: unknown };
  if (typeof message !== 'string' || !REFUSED.test(message)) return undefined;
  const kind = /type was: '(\w+)'/.exec(message)?.[1] ?? '';

  if (NO_FAKE.test(kind) || (kind === 'string' && !met.hasText))
    return { doubt: kind === 'undefined' && met.hasUnused ? UNMATCHED : undefined };
  // Redux takes a placeholder for a date, since it has a date's methods.
  if (kind === 'date') return { doubt: FROM_A_FAKE, isPlaceholder: true };
  if (kind === 'function') return { doubt: `it may be a thunk, or else ${FROM_A_FAKE}` };
  return { doubt: met.hasAny ? 'it may have come from a placeholder' : undefined };
}
