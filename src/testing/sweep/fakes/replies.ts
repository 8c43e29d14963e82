import { expectNoPromise } from '../../../base/mistake.js';
import type { SweepCall, SweepOptions } from '../sweep-types.js';
import type { CallResult, Reply } from './backend.js';
import type { FieldKind, Placeholders } from './placeholders.js';

/**
 * How much an error has in it. A finding is made with `'plain'` ones. It has to hold with what the
 * `'usual'` clients always add, and `'every field'` shows whether the error is to blame at all.
 */
export type ErrorDetail = 'plain' | 'usual' | 'every field in a 500' | 'every field';

/** Makes what the calls of one run end with. */
export class Replies {
  /** The errors that calls failed with. */
  readonly errors = new Set<unknown>();
  /** Whether the app has asked what class a `'usual'` error has, as `instanceof` does. */
  hasCheckedClass = false;
  /** Whether some call has been answered with a placeholder. */
  hasMadeUpAnswer = false;

  constructor(
    private readonly options: Pick<SweepOptions, 'answer' | 'error'>,
    private readonly placeholders: Placeholders,
    private readonly fields: FieldKind,
    private readonly detail: ErrorDetail,
  ) {}

  make(call: SweepCall, kind: 'service' | 'http', result: CallResult): Reply {
    if (result === 'success') return { result, value: this.#answer(call) };
    // Only the app's client knows how to give a network error more fields.
    if (kind === 'http' && (result === 'status' || this.detail === 'every field'))
      return { result: 'status', value: this.#errorBody(call) };
    const value = kind === 'http' ? new TypeError('Failed to fetch') : this.#error(call);
    this.errors.add(value);
    return { result, value };
  }

  #answer(call: SweepCall): unknown {
    const given = expectNoPromise(this.options.answer?.(call), 'answer');
    if (given !== undefined) return given;
    this.hasMadeUpAnswer = true;
    const fields = this.fields === 'object' ? 'object' : 'callable';
    return this.placeholders.make({ label: 'answer', fields, isSuccess: true });
  }

  #error(call: SweepCall): unknown {
    const error = new Error(`${call.name} failed.`);
    if (this.detail === 'every field') return this.placeholders.withEveryField(error, ERROR);
    const given = expectNoPromise(this.options.error?.(call), 'error');
    if (given !== undefined) return given;
    if (this.detail === 'plain') return error;
    return new Proxy(Object.assign(error, usualFields(error)), {
      getPrototypeOf: () => ((this.hasCheckedClass = true), Error.prototype),
    });
  }

  #errorBody(call: SweepCall): unknown {
    const given =
      this.detail === 'every field'
        ? undefined
        : expectNoPromise(this.options.error?.(call), 'error');
    if (given instanceof Error) return Object.assign({ message: given.message }, given);
    if (given !== undefined) return given;

    const message = 'Internal Server Error';
    if (this.detail === 'plain') return { message, error: message };
    const details = this.placeholders.make(ERROR);
    return this.detail === 'usual' ? { message, error: details, errors: details } : details;
  }
}

const ERROR = { label: 'error', fields: 'callable' } as const;

/** What RxJS's ajax, axios, Apollo and Firebase put on an error, even when the network is down. */
function usualFields(error: Error): object {
  return {
    isAxiosError: true,
    status: 0,
    response: null,
    xhr: { status: 0, response: null },
    request: { url: '', headers: {} },
    config: { url: '', headers: {} },
    code: 'unavailable',
    graphQLErrors: [],
    networkError: new Error(error.message),
    toJSON: () => ({ message: error.message }),
  };
}
