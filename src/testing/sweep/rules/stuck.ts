import type { CalmRun } from '../calm-run.js';
import { answersTo, failedCalls, hasThrown, type Episode } from '../episode.js';
import type { FailureRun } from '../failure-run.js';
import { textOf } from '../fakes/labels.js';
import { isBusy, isStatus, newlyBusy, valueAt, type Path } from './busy-values.js';
import { afterFailure, doubt, fault, type Judgement } from './judgement.js';
import { whyInterrupted, whyUnfinished } from './obstacles.js';

const isOn = (path: Path) => (state: unknown) => isBusy(path, valueAt(state, path));

/** The busy values that came on, that a success clears, and that a failure leaves. */
export function judgeStuck(run: CalmRun, { episode, again }: FailureRun): Judgement[] {
  const calm = run.episode;
  const failed = failedCalls(episode);
  const [first, last] = [failed[0], failed.at(-1)?.end];
  if (!first || !last) return [];

  const [atFailure, atRest] = [episode.states[last.state], episode.states.at(-1)];
  const cameOn = newlyBusy(episode.states[0], atFailure);
  // An app that keeps trying has seen to a value if it clears it once the call succeeds again.
  const recovered = episode.ongoing.has(first.key) ? again?.states.slice(0, 1) : undefined;
  const since = [...episode.states.slice(last.state), ...(recovered ?? [])];
  const left = cameOn.filter(
    (path) =>
      since.every(isOn(path)) &&
      calm.states.some(isOn(path)) &&
      isLeft(valueAt(atFailure, path), valueAt(atRest, path)),
  );
  if (!left.length) return [];
  const obstacle = whyUnfinished(calm, episode) ?? whyInterrupted(episode);
  if (obstacle !== undefined) return [doubt(['stuck'], obstacle)];

  const stuck = left.filter((path) => isClearedIn(calm, path));
  const isUnsure = run.hasMadeUpAnswer || hasThrown(calm) || calm.ongoing.size > 0;
  const neverCleared = left.filter(
    (path) => !stuck.some((it) => it === path || isInside(it, path) || isInside(path, it)),
  );
  const cleared = cameOn.filter((path) => !isOn(path)(atRest));
  const succeeded = calm.calls[episode.calls.indexOf(first)];

  return [
    ...outermost(stuck).map((steps) => {
      const [path, value] = [steps.join('.'), valueAt(atRest, steps)];
      const stays = `${afterFailure(episode)}, ${path} stays ${textOf(value, 60)}`;
      const isFlag = value === true || isStatus(value);
      if (!isFlag && cleared.some((other) => isInside(other, steps.slice(0, -1))))
        return doubt(['stuck'], `${stays}. A flag beside it is cleared, so that may be meant.`);

      return fault('stuck', episode, {
        problem: `${stays}, though a success clears it.`,
        mend: answersTo(failed.at(-1) ?? first, episode).length
          ? 'Clear it in the reducer of the failure action too.'
          : 'Emit an action when the call fails, and clear it in the reducer of that action.',
        then: [`A minute later, ${path} is still ${textOf(value, 60)}.`],
        call: first,
        path,
        epic: succeeded && answersTo(succeeded, calm)[0]?.epic,
      });
    }),
    ...outermost(isUnsure ? neverCleared : []).map((steps) =>
      doubt(
        ['stuck'],
        `${steps.join('.')} stays ${textOf(valueAt(atRest, steps), 60)} whether ${first.name} fails or not. If the app needs a real answer to clear it, give \`answer\`.`,
      ),
    ),
  ];
}

/** Where a poll goes on, the value may be on again just as the episode ends. */
function isClearedIn({ states, ongoing }: Episode, path: Path): boolean {
  const since = ongoing.size ? states.findIndex(isOn(path)) : -1;
  return !states.slice(since).every(isOn(path));
}

/** A flag that only a failure clears is no finding: the app may wait for a message, or a real answer. */
export function doubtStuckOnSuccess(calm: Episode, episode: Episode): Judgement | undefined {
  if (whyUnfinished(calm, episode) ?? whyInterrupted(episode)) return undefined;
  if (calm.ongoing.size || calm.disturbance || calm.thrown.length) return undefined;
  const atRest = calm.states.at(-1);
  const path = newlyBusy(calm.states[0], atRest).find((steps) => {
    const value = valueAt(atRest, steps);
    const isFlag = value === true || isStatus(value);
    return isFlag && episode.states.some(isOn(steps)) && !isOn(steps)(episode.states.at(-1));
  });
  if (!path) return undefined;
  return doubt(
    ['stuck'],
    `When every call succeeds, ${path.join('.')} stays ${textOf(valueAt(atRest, path), 60)}, though a failure clears it. Unless something later ends it, clear it on success too.`,
  );
}

/** A value that the failure has changed was seen to, unless it is a count that has only gone down. */
function isLeft(atFailure: unknown, atRest: unknown): boolean {
  if (typeof atFailure === 'number' && typeof atRest === 'number') return atRest <= atFailure;
  if (Array.isArray(atFailure) && Array.isArray(atRest) && atRest.length < atFailure.length)
    return true;
  return textOf(atFailure) === textOf(atRest);
}

function outermost(paths: readonly Path[]): Path[] {
  return paths.filter((path) => !paths.some((other) => isInside(path, other)));
}

function isInside(path: Path, outer: Path): boolean {
  return path.length > outer.length && outer.every((key, at) => key === path[at]);
}
