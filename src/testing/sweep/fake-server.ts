import type { VirtualTime } from '../time/virtual-time.js';
import { failedCalls, hasThrown, type CallRecord, type Episode } from './episode.js';
import type { Backend, Ending, Reply } from './fakes/backend.js';
import { labelOf, textOf } from './fakes/labels.js';
import type { Placeholders } from './fakes/placeholders.js';
import type { Replies } from './fakes/replies.js';
import type { SweepCall } from './sweep-types.js';

/** How long a call takes. It is no round number, so that a reply seldom meets one of the app's timers. */
const LATENCY = 37;
/** Background calls after this many are slow, so that a long poll doesn't fill the run. */
const MOST_QUICK = 100;
const SLOW_LATENCY = 9001;

/** What the server does to the calls of one episode. Each is known by its place among them. */
export interface ServerPlan {
  /** This call fails, and so do its retries. */
  readonly fail?: { readonly index: number; readonly ending: Exclude<Ending, 'success'> };
  /** This call takes longer. */
  readonly hold?: { readonly index: number; readonly delay: number };
}

/** What the server needs to know of its run. */
export interface ServerHost {
  /** The episode that caused the running code, unless that is background work. */
  readonly cause: Episode | undefined;
  readonly plan: ServerPlan;
  readonly placeholders: Placeholders;
  /** Takes what the test's own `answer` or `error` threw. */
  onMistake(error: unknown): void;
}

/** Answers the calls of one run, and writes down those that the swept action caused. */
export class FakeServer implements Backend {
  /** Whether the app has looked at the status of a 500. */
  hasReadStatus = false;
  readonly #backgroundKeys = new Set<string>();
  readonly #streams = new Set<string>();
  #backgroundCalls = 0;

  constructor(
    private readonly time: VirtualTime,
    private readonly replies: Replies,
    private readonly host: ServerHost,
  ) {}

  noteStatusRead(): void {
    this.hasReadStatus = true;
  }

  /** An app that turns to a new stream after a failure may be waiting for the network to return. */
  noteListening(name: string): void {
    const { cause } = this.host;
    if (cause && !this.#streams.has(name) && failedCalls(cause).length) cause.ending = 'waiting';
    this.#streams.add(name);
  }

  begin(call: SweepCall, kind: CallRecord['kind'], reply: (reply: Reply) => void): () => void {
    if (this.time.running.closed) return () => undefined;
    const { cause: episode, plan } = this.host;
    const key = keyOf(call);
    for (const label of call.args.map(labelOf)) if (label) this.host.placeholders.noteUse(label);
    const send = (ending: Ending, delay: number, before?: () => void): (() => void) => {
      const scheduled = this.time.schedule(() => {
        before?.();
        const made = this.#make(call, kind, ending);
        if (made) reply(made);
      }, delay);
      return () => scheduled.unsubscribe();
    };

    // After a throw, the runtime or the app starts its epics again, with their start-up calls.
    if (!episode || (hasThrown(episode) && this.#backgroundKeys.has(key))) {
      this.#backgroundKeys.add(key);
      return send('success', ++this.#backgroundCalls > MOST_QUICK ? SLOW_LATENCY : LATENCY);
    }

    const record: CallRecord = {
      ...call,
      kind,
      key,
      text: callText(call, kind),
      began: this.time.frame,
    };
    const index = episode.calls.push(record) - 1;
    episode.steps.push({ frame: record.began, kind: 'called', call: record });
    const end = (how: Ending | 'abandoned'): void => {
      if (record.end || this.time.running.closed) return;
      const { frame } = this.time;
      record.end = { frame, how, state: episode.states.length - 1 };
      episode.steps.push({ frame, kind: 'ended', call: record });
    };

    const { fail, hold } = plan;
    const ending = fail && episode.calls[fail.index]?.key === key ? fail.ending : 'success';
    const cancel = send(ending, index === hold?.index ? hold.delay : LATENCY, () => end(ending));
    return () => {
      end('abandoned');
      cancel();
    };
  }

  #make(call: SweepCall, kind: CallRecord['kind'], ending: Ending): Reply | undefined {
    try {
      return this.replies.make(call, kind, ending);
    } catch (error) {
      this.host.onMistake(error);
      return undefined;
    }
  }
}

function keyOf({ name, args: [first] }: SweepCall): string {
  const address = labelOf(first) ?? (Object(first) as { url?: unknown }).url ?? first;
  const isPath = typeof address === 'string' && address.includes('/');
  return isPath ? `${name} ${address.replace(/\?.*/s, '')}` : name;
}

function callText({ name, args }: SweepCall, kind: CallRecord['kind']): string {
  if (kind === 'service') {
    const isSignal = (value: unknown): boolean => value instanceof AbortSignal;
    return `${name}(${args.map((each) => (isSignal(each) ? 'signal' : textOf(each, 200))).join(', ')})`;
  }
  const [url, body] = args;
  const query = /\?[^#]*/.exec(String(url))?.[0] ?? '';
  if (body === undefined) return name + query;
  return `${name}${query} with ${typeof body === 'string' ? body.slice(0, 200) : textOf(body, 200)}`;
}
