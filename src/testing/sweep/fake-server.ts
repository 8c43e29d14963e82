import { failedCalls, type CallRecord } from './episode.js';
import type { Backend, CallResult, FakeCall, Reply } from './fakes/backend.js';
import { labelOf, textOf } from './fakes/labels.js';
import type { Recorder } from './recorder.js';
import type { SweepCall } from './sweep-types.js';

/** How long a call takes. It is no round number, so that a reply seldom meets one of the app's timers. */
const LATENCY = 37;
/** Another, so that a background call's answer doesn't come in the frame of an action's. */
const BACKGROUND_LATENCY = 41;
/** Background calls after this many are slow, so that a long poll doesn't fill the run. */
const MOST_QUICK = 100;
const SLOW_LATENCY = 9001;

/** Answers the calls of one run, and writes down those that the swept action caused. */
export class FakeServer implements Backend {
  /** Whether the app has looked at the status of a 500. */
  hasReadStatus = false;
  readonly #streams = new Set<string>();
  #mistake: { readonly error: unknown } | undefined;

  constructor(private readonly recorder: Recorder) {}

  /** Throws what the test's own `answer` or `error` threw. */
  expectNoMistake(): void {
    if (this.#mistake) throw this.#mistake.error;
  }

  noteStatusRead(): void {
    this.hasReadStatus = true;
  }

  /** An app that turns to a new stream after a failure may be waiting for the network to return. */
  noteListening(name: string): void {
    const { cause } = this.recorder;
    if (cause && !this.#streams.has(name) && failedCalls(cause).length) cause.awaitedStream = name;
    this.#streams.add(name);
  }

  noteBlindSpot(sentence: string): void {
    this.recorder.cause?.blindSpots.add(sentence);
  }

  begin(given: FakeCall, reply: (reply: Reply) => void): () => void {
    const { time, cause: episode, background, placeholders } = this.recorder;
    if (time.running.closed) return () => undefined;
    const { name, args, kind, chain } = given;
    const call = { name, args };
    const key = keyOf(call);
    const labels = (chain ?? [call]).flatMap((link) =>
      link.args.flatMap((it) => labelOf(it) ?? []),
    );
    for (const label of labels) placeholders.noteUse(label);
    const send = (result: CallResult, delay: number, before: () => void): (() => void) => {
      const scheduled = time.schedule(() => {
        before();
        const made = this.#make(call, kind, result);
        if (made) reply(made);
      }, delay);
      return () => scheduled.unsubscribe();
    };

    if (!episode || background.has(key, episode, time.frame)) {
      background.noteCall(key, time.frame);
      const delay = background.total > MOST_QUICK ? SLOW_LATENCY : BACKGROUND_LATENCY;
      return this.recorder.inBackground(() =>
        send('success', delay, () => background.noteAnswer(key, time.frame)),
      );
    }

    const record: CallRecord = { ...call, kind, key, text: callText(given), began: time.frame };
    const index = episode.calls.push(record) - 1;
    episode.steps.push({ frame: record.began, kind: 'called', call: record });
    const end = (how: CallResult | 'abandoned'): void => {
      if (record.end || time.running.closed) return;
      record.end = { frame: time.frame, how, state: episode.states.length - 1 };
      episode.steps.push({ frame: time.frame, kind: 'ended', call: record });
    };

    const { fail, hold } = episode.plan;
    const result = fail && episode.calls[fail.index]?.key === key ? fail.result : 'success';
    const cancel = send(result, index === hold?.index ? hold.delay : LATENCY, () => end(result));
    return () => {
      end('abandoned');
      cancel();
    };
  }

  #make(call: SweepCall, kind: CallRecord['kind'], result: CallResult): Reply | undefined {
    try {
      return this.recorder.replies.make(call, kind, result);
    } catch (error) {
      this.#mistake ??= { error };
      this.recorder.time.running.unsubscribe();
      return undefined;
    }
  }
}

function keyOf({ name, args: [first] }: SweepCall): string {
  const address = labelOf(first) ?? (Object(first) as { url?: unknown }).url ?? first;
  const isPath = typeof address === 'string' && address.includes('/');
  return isPath ? `${name} ${address.replace(/\?.*/s, '')}` : name;
}

function callText({ name, args, chain }: FakeCall): string {
  if (chain) {
    const written = chain.map((link, at) => {
      const method = link.name.slice(chain[at - 1]?.name.length);
      return `${method}(${link.args.map((each) => textOf(each, 200)).join(', ')})`;
    });
    return written.join('');
  }
  const [url, body] = args;
  const query = /\?[^#]*/.exec(String(url))?.[0] ?? '';
  if (body === undefined) return name + query;
  return `${name}${query} with ${typeof body === 'string' ? body.slice(0, 200) : textOf(body, 200)}`;
}
