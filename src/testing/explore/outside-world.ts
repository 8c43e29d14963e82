import type { Action } from 'redux';
import { expectKnownFields } from '../../base/mistake.js';
import type { VirtualTime } from '../time/virtual-time.js';
import type { Choices, ReplyCall } from './choices.js';
import type { ReplyOptions } from './explore-types.js';
import { WaitingRoom } from './waiting-room.js';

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
  readonly fails: boolean;
  readonly error: unknown;
  /** Unknown until it has come. */
  delay: number | undefined;
}

/** Something that a run's drawing shows. */
export type Happening =
  | { readonly kind: 'sent' | 'emitted'; readonly action: Action }
  | { readonly kind: 'asked' | 'answered'; readonly reply: Readonly<Reply> };

/** The user and the server of one run: it sends the actions and the replies, and notes when. */
export class OutsideWorld {
  readonly sent: SentAction[] = [];
  readonly replies: Reply[] = [];
  readonly room: WaitingRoom;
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
    this.room = new WaitingRoom(horizon);
  }

  /** The last frame of the run, as things stand. Time that the explorer wasted doesn't count. */
  get deadline(): number {
    if (this.awaited) return Infinity;
    return this.quietSince + this.horizon + (this.room.isEmpty ? 0 : GRACE);
  }

  readonly reply = (value?: unknown, options: ReplyOptions = {}): Promise<never> => {
    try {
      expectKnownFields(options, 'the options of reply', ['mayFail']);
    } catch (mistake) {
      this.time.noteMistake(mistake);
    }
    const promised = new Promise<never>((resolve, reject) => {
      this.holdReply(value, options, (fails) => {
        // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- the test's own
        if (fails) reject(options.mayFail);
        else resolve(value as never);
      });
    });
    // One that is made beforehand may reject before the app has asked for it.
    promised.catch(() => undefined);
    return promised;
  };

  /** Sends the actions from this index on, each after its gap, for as long as `dispatch` says yes. */
  send(actions: readonly Action[], dispatch: (action: Action) => boolean, from = 0): void {
    const index = this.choices.gaps.findIndex((gap, at) => at >= from && gap !== 'skip');
    const [action, wait] = [actions[index], this.choices.gaps[index]];
    if (!action || wait === undefined || wait === 'skip') return;

    const enter = (gap: number): void => {
      this.awaited--;
      this.chosenSinceAction = 0;
      this.quietSince = this.time.frame;
      this.sent.push({ index, frame: this.time.frame, gap });
      this.tell({ kind: 'sent', action });
      if (dispatch(action)) this.send(actions, dispatch, index + 1);
    };
    this.awaited++;
    // With no gap, not even a Promise comes between two actions.
    if (wait === 0 && from > 0) enter(0);
    else this.room.add({ kind: 'action', since: this.time.frame, wait, enter });
  }

  private holdReply(value: unknown, options: ReplyOptions, settle: (fails: boolean) => void): void {
    const since = this.time.frame;
    if (this.chosenSinceAction++ >= MOST_CHOSEN) {
      this.room.add({ kind: 'reply', since, wait: USUAL_DELAY, enter: () => settle(false) });
      return;
    }

    const call = { index: this.replies.length, frame: since, value };
    const choice = this.choices.reply(call);
    const fails = choice.fails && options.mayFail !== undefined;
    const after = this.sent.at(-1)?.index;
    const reply: Reply = { ...call, after, fails, error: options.mayFail, delay: undefined };
    const enter = (delay: number): void => {
      this.awaited--;
      reply.delay = delay;
      if (delay || fails) this.quietSince = this.time.frame;
      this.tell({ kind: 'answered', reply });
      settle(fails);
    };
    this.replies.push(reply);
    this.tell({ kind: 'asked', reply });
    this.awaited++;
    this.room.add({ kind: 'reply', since, wait: choice.wait, enter });
  }
}
