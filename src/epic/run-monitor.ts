import type { Action } from 'redux';
import { asyncScheduler } from 'rxjs';
import { afterInBackground } from '../base/delay.js';
import type { EpicPlan, Probe } from './epic-host.js';
import type { Findings, Streak } from './restart-policy.js';

/**
 * Another epic's action that comes this soon after a restart may only be an answer to the action
 * that the restarted epic emitted as it started.
 */
const ANSWER_MS = 250;
/** Times that are no further apart than this may belong to one synchronous burst. */
const BURST_MS = 1;
/**
 * How often a doubtful action may end a wait. Without a limit, an epic in a busy app would never
 * wait.
 */
const MOST_FALSE_WAKES = 3;

/** Watches a restarted epic, to learn whether it works and whether it fails by itself. */
export interface RunMonitor extends Probe, Pick<EpicPlan, 'emit'> {
  /**
   * Notes a subscription. Call the returned function for each action or state that the subscription
   * gets.
   */
  listen(types?: readonly string[]): () => void;
  findings(atStart: boolean): Findings;
  /**
   * Calls `restart` after `delay`, or sooner if the epic gets input. With no `delay`, calls it on
   * the next state. Returns the undo.
   */
  wait(delay: number | undefined, streak: Streak, restart: () => void): () => void;
}

export function monitorRun({ kernel, name, startup, emit }: EpicPlan): RunMonitor {
  const { queue, observers } = kernel;
  const startedAt = asyncScheduler.now();
  // A clock that is set back must not keep the run young, so a step back counts as time gone by.
  const age = (): number => Math.abs(asyncScheduler.now() - startedAt);
  /**
   * The types that the epic has asked for with `ofType`, and `undefined` if it listens without
   * `ofType`.
   */
  const wanted = new Set<string | undefined>();
  /**
   * For each type of output: whether its first action answered no other action, like a feed's
   * message.
   */
  const unprompted = new Map<unknown, boolean>();
  let lastOutputAt = 0;
  /**
   * When the epic first repeated an unprompted type after a pause. Only a repeat shows that a feed
   * works, since a socket emits `connected` once even if it then fails.
   */
  let workedAt = Infinity;
  let inputs = 0;
  let triggered = false;

  /** Whether an action is more than a consequence of the epic's own output, start or failure. */
  const isOutside = (hop = queue.current): boolean =>
    hop?.emitter !== name && hop?.origin !== name && hop?.origin !== 'report';
  const canTrigger = (hop = queue.current): boolean =>
    isOutside(hop) && !(hop?.origin && unprompted.size && age() < ANSWER_MS);

  /**
   * Follows input down a pipe. Input counts as a trigger if it reaches the end of the pipe, or an
   * operator that fails. A `filter` may stop the input, and so does a `map` that repeats its last
   * value.
   */
  function probe(hasInput: () => boolean): Probe {
    let passed = false;
    let isLast = true;
    let previous: unknown = {};
    return {
      next(value) {
        passed ||= hasInput() && value !== previous && canTrigger();
        previous = value;
        triggered ||= passed && isLast;
      },
      error: () => (triggered ||= hasInput()),
      below: () => ((isLast = false), probe(() => passed)),
    };
  }

  return {
    below() {
      const before = inputs;
      return probe(() => inputs > before);
    },
    listen(types) {
      for (const type of types ?? [undefined]) wanted.add(type);
      return () => !triggered && canTrigger() && (types ? (triggered = true) : inputs++);
    },
    emit(output, from) {
      const type = (output as Partial<Action> | undefined)?.type;
      const repeats = unprompted.get(type) && !queue.current && age() - lastOutputAt > BURST_MS;
      if (!unprompted.has(type)) unprompted.set(type, !queue.current);
      const sent = emit(output, from);
      // The time is taken after the dispatch, so that a slow dispatch doesn't count as a pause.
      lastOutputAt = age();
      if (repeats) workedAt = Math.min(workedAt, lastOutputAt);
      return sent;
    },
    findings: (atStart) => ({
      triggered: triggered || (!atStart && !!queue.current && isOutside()),
      // What the epic emits as it fails, such as `disconnected`, doesn't count as work.
      worked: age() - workedAt > BURST_MS,
      lasted: age(),
    }),
    wait(delay, streak, restart) {
      const wake = (sure: boolean): unknown =>
        (sure || streak.falseWakes++ < MOST_FALSE_WAKES) && restart();
      const next = (): unknown => startup.snapshot ?? (observers.replayed || wake(isOutside()));
      if (delay === undefined) return observers.states.add({ next });

      const timer = afterInBackground(delay, restart);
      // `afterReduce` comes before any observer, so the new run hears this very action and its
      // state.
      const stopWatching = kernel.afterReduce.add(({ action, hop }) => {
        if (!action || timer.closed || !isOutside(hop)) return;
        if (wanted.has(action.type)) wake(canTrigger(hop));
        else if (wanted.has(undefined)) wake(false);
      });
      timer.add(stopWatching);
      return () => timer.unsubscribe();
    },
  };
}
