import type { OutputTracker } from '../../kernel/hop.js';
import type { RequestAction } from '../async-actions.js';

/** The job of an ending, as the `Ending` sees it. */
export interface EndingOwner {
  /**
   * Whether `ending` is still the request's ending. An abort replaces a result that is on its way.
   */
  isEnding(ending: Ending): boolean;
  /** The reducers have had the ending. */
  endingReduced(): void;
  /**
   * The ending's dispatch is over. `lost` holds the error, if a throw kept the ending from the
   * reducers.
   */
  endingPassed(ending: Ending, reduced: boolean, lost?: { readonly error: unknown }): void;
}

/** A request's ending, on its way from the epic to the reducers. */
export class Ending implements OutputTracker {
  readonly sent: RequestAction;
  /**
   * An abort skips ahead in the queue, so that actions emitted after a cancel find the request
   * ended.
   */
  readonly urgent: boolean;
  readonly owner: EndingOwner;
  #stage: 'made' | 'queued' | 'reduced' | 'passed' = 'made';

  constructor(owner: EndingOwner, action: RequestAction, urgent: boolean) {
    this.owner = owner;
    this.sent = action;
    this.urgent = urgent;
  }

  get action(): RequestAction | undefined {
    return this.#stage === 'made' || this.#stage === 'queued' ? this.sent : undefined;
  }

  wanted(): boolean {
    return this.owner.isEnding(this);
  }

  queued(): void {
    this.#stage = 'queued';
  }

  reduced(): void {
    if (this.#stage === 'passed') return;
    this.#stage = 'reduced';
    this.owner.endingReduced();
  }

  done(failure?: { readonly error: unknown }): void {
    if (this.#stage === 'passed') return;
    const reduced = this.#stage === 'reduced';
    this.#stage = 'passed';
    this.owner.endingPassed(this, reduced, reduced ? undefined : failure);
  }

  /**
   * The epic has emitted the ending. If the ending isn't queued, an operator has delayed or dropped
   * it.
   */
  emitted(): void {
    if (this.#stage !== 'queued') this.done();
  }
}
