import { defer, finalize } from 'rxjs';
import { expectFunction, expectKnownFields, mistake } from '../../base/mistake.js';
import { OBSERVABLE } from '../observable-key.js';
import type { ReplyOptions } from './explore-types.js';

/** How an app can let go of a call. */
export type Abandonment = 'unsubscribed' | 'aborted';

/** Throws at options of `reply` that are misspelt or of the wrong kind. */
export function checkReplyOptions(options: ReplyOptions): void {
  expectKnownFields(options, 'the options of reply', ['mayFail', 'name', 'signal', 'onAbandon']);
  const { name = '', signal, onAbandon } = options;
  if (typeof name !== 'string') throw mistake("a reply's name to be a string", name);
  if (signal !== undefined && !('aborted' in Object(signal)))
    throw mistake("a reply's signal to be an AbortSignal", signal);
  if (onAbandon !== undefined) expectFunction(onAbandon, 'onAbandon');
}

/** The Promise that `reply` returns. It notices when the app lets go of it. */
export class PromisedReply {
  readonly promise: Promise<never>;
  #state: 'waiting' | 'abandoned' | 'settled' = 'waiting';
  #subscribers = 0;
  #resolve!: (value: never) => void;
  #reject!: (error: unknown) => void;

  constructor(
    private readonly value: unknown,
    private readonly options: ReplyOptions,
    private readonly onAbandon: (how: Abandonment) => void,
  ) {
    const plain = new Promise<never>((resolve, reject) => {
      [this.#resolve, this.#reject] = [resolve, reject];
    });
    // One that is made beforehand may reject before the app has asked for it.
    plain.catch(() => undefined);

    // RxJS looks for this key first, so `from`, `defer` and `switchMap` subscribe through it.
    const then = plain.then.bind(plain);
    const reply$ = defer(() => (this.#subscribers++, { then })).pipe(
      finalize(() => --this.#subscribers || this.#abandon('unsubscribed')),
    );
    this.promise = Object.defineProperty(plain, OBSERVABLE, { value: () => reply$ });
  }

  /** Begins to obey the signal, which may have aborted already. */
  followSignal(): void {
    const { signal } = this.options;
    const abort = (): void => {
      this.#abandon('aborted');
      this.#reject(signal?.reason);
    };
    if (signal?.aborted) abort();
    else signal?.addEventListener('abort', abort, { once: true });
  }

  /** Says whether the app still waited. Unsubscribing stops no Promise, so it settles either way. */
  settle(fails: boolean): boolean {
    const wasAwaited = this.#state === 'waiting';
    this.#state = 'settled';
    if (fails) this.#reject(this.options.mayFail);
    else this.#resolve(this.value as never);
    return wasAwaited;
  }

  #abandon(how: Abandonment): void {
    if (this.#state !== 'waiting') return;
    this.#state = 'abandoned';
    this.onAbandon(how);
  }
}
