import type { Action } from 'redux';
import type { VirtualTime } from '../time/virtual-time.js';
import type { Choices, ReplyCall } from './choices.js';
import type { ReplyOptions } from './explore-types.js';
import { checkReplyOptions, PromisedReply, type Abandonment } from './promised-reply.js';
import { EventQueue } from './event-queue.js';

/** After each action the explorer chooses for so many replies. An app that polls has no last one. */
const MOST_CHOSEN = 30;
/** What each further reply takes. With no delay, a long poll would keep time from passing. */
const USUAL_DELAY = 100;
/** How far past the horizon a run may go, so as not to end in the middle of a poll. */
const GRACE = 1000;

/** An action that was dispatched. */
export interface SentAction {
  readonly index: number;
  readonly frame: number;
  readonly gap: number;
}

/** A reply whose delay was chosen. */
export interface Reply extends ReplyCall {
  /** The index of the last action before the call. */
  readonly after: number | undefined;
  readonly name: string | undefined;
  readonly fails: boolean;
  readonly error: unknown;
  /** Unknown until it has come. */
  delay: number | undefined;
}

/** Something that a run's drawing shows. */
export type Happening =
  | { readonly kind: 'sent' | 'emitted'; readonly action: Action }
  | { readonly kind: 'asked' | 'answered' | Abandonment; readonly reply: Readonly<Reply> };

/** The user and the server of one run: it sends the actions and the replies, and notes when. */
export class OutsideWorld {
  readonly sent: SentAction[] = [];
  readonly replies: Reply[] = [];
  readonly queue: EventQueue;
  private chosenSinceAction = 0;
  /** How many actions and chosen replies are yet to come. */
  private awaited = 0;
  private quietSince = 0;

  constructor(
    private readonly time: VirtualTime,
    private readonly choices: Choices,
    private readonly horizon: number,
    private readonly tell: (happening: Happening) => void,
  ) {
    this.queue = new EventQueue(horizon);
  }

  /** The last frame of the run, as things stand. Time that the explorer wasted doesn't count. */
  get deadline(): number {
    if (this.awaited) return Infinity;
    return this.quietSince + this.horizon + (this.queue.isEmpty ? 0 : GRACE);
  }

  readonly reply = (value?: unknown, options: ReplyOptions = {}): Promise<never> => {
    try {
      checkReplyOptions(options);
    } catch (mistake) {
      this.time.noteMistake(mistake);
      throw mistake;
    }
    const promised = new PromisedReply(value, options, (how) => {
      // Stopping the runtime at the end of a run lets go of everything.
      if (this.time.running.closed) return;
      if (reply) this.tell({ kind: how, reply });
      options.onAbandon?.();
    });
    const reply = this.holdReply(value, options, promised);
    promised.followSignal();
    return promised.promise;
  };

  /** Sends the actions from this index on, each after its gap, for as long as `dispatch` says yes. */
  send(actions: readonly Action[], dispatch: (action: Action) => boolean, from = 0): void {
    const index = this.choices.gaps.findIndex((gap, at) => at >= from && gap !== 'skip');
    const [action, wait] = [actions[index], this.choices.gaps[index]];
    if (!action || wait === undefined || wait === 'skip') return;

    const deliver = (gap: number): void => {
      this.awaited--;
      this.chosenSinceAction = 0;
      this.quietSince = this.time.frame;
      this.sent.push({ index, frame: this.time.frame, gap });
      this.tell({ kind: 'sent', action });
      if (dispatch(action)) this.send(actions, dispatch, index + 1);
    };
    this.awaited++;
    // With no gap, not even a Promise comes between two actions.
    if (wait === 0 && from > 0) deliver(0);
    else this.queue.add({ kind: 'action', since: this.time.frame, wait, deliver });
  }

  /** Gives the reply, unless it is one of those whose delay isn't chosen. */
  private holdReply(
    value: unknown,
    options: ReplyOptions,
    promised: PromisedReply,
  ): Reply | undefined {
    const since = this.time.frame;
    if (this.chosenSinceAction++ >= MOST_CHOSEN) {
      this.queue.add({
        kind: 'reply',
        since,
        wait: USUAL_DELAY,
        deliver: () => promised.settle(false),
      });
      return undefined;
    }

    const call = { index: this.replies.length, frame: since, value };
    const choice = this.choices.reply(call);
    const fails = choice.fails && options.mayFail !== undefined;
    const after = this.sent.at(-1)?.index;
    const reply: Reply = {
      ...call,
      after,
      name: options.name,
      fails,
      error: options.mayFail,
      delay: undefined,
    };
    const deliver = (delay: number): void => {
      this.awaited--;
      reply.delay = delay;
      if (delay || fails) this.quietSince = this.time.frame;
      if (promised.settle(fails)) this.tell({ kind: 'answered', reply });
    };
    this.replies.push(reply);
    this.tell({ kind: 'asked', reply });
    this.awaited++;
    this.queue.add({ kind: 'reply', since, wait: choice.wait, deliver });
    return reply;
  }
}
