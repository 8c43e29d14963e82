import { answersTo, failedCalls, isSettled, type Episode } from '../episode.js';
import { textOf } from '../fakes/labels.js';
import { isBusy, isStatus, newlyBusy, valueAt, type Path } from './busy-values.js';
import { afterFailure, finding, type Judgement } from './finding.js';

/** The busy values that came on, that a success clears, and that a failure leaves. */
export function judgeStuck(calm: Episode, episode: Episode): Judgement[] {
  const failed = failedCalls(episode);
  const [first, last] = [failed[0], failed.at(-1)?.end];
  if (!first || !last || !isSettled(episode) || calm.ending !== 'at rest') return [];

  const [atFailure, atRest] = [episode.states[last.state], episode.states.at(-1)];
  const isOn = (path: Path) => (state: unknown) => isBusy(path, valueAt(state, path));
  const cameOn = newlyBusy(episode.states[0], atFailure);
  const cleared = cameOn.filter((path) => !isOn(path)(atRest));
  const stuck = cameOn.filter(
    (path) =>
      episode.states.slice(last.state).every(isOn(path)) &&
      calm.states.some(isOn(path)) &&
      !isOn(path)(calm.states.at(-1)) &&
      isLeft(valueAt(atFailure, path), valueAt(atRest, path)),
  );

  const succeeded = calm.calls[episode.calls.indexOf(first)];
  const outermost = stuck.filter((path) => !stuck.some((other) => isInside(path, other)));
  return outermost.map((steps) => {
    const [path, value] = [steps.join('.'), valueAt(atRest, steps)];
    const stays = `${afterFailure(episode)}, ${path} stays ${textOf(value, 60)}`;
    const isFlag = value === true || isStatus(value);
    if (!isFlag && cleared.some((other) => isInside(other, steps.slice(0, -1))))
      return { doubt: `${stays}. A flag beside it is cleared, so that may be meant.` };

    return finding('stuck', episode, {
      problem: `${stays}, though a success clears it.`,
      mend: answersTo(failed.at(-1) ?? first, episode).length
        ? 'Clear it in the reducer of the failure action too.'
        : 'Emit an action when the call fails, and clear it in the reducer of that action.',
      then: [`A minute later, ${path} is still ${textOf(value, 60)}.`],
      call: first,
      path,
      epic: succeeded && answersTo(succeeded, calm)[0]?.epic,
    });
  });
}

/** A flag that only a failure clears is no finding: the app may wait for a message, or a real answer. */
export function doubtStuckOnSuccess(calm: Episode, episode: Episode): Judgement | undefined {
  if (!isSettled(episode) || calm.ending !== 'at rest' || calm.thrown.length) return undefined;
  const atRest = calm.states.at(-1);
  const path = newlyBusy(calm.states[0], atRest).find((steps) => {
    const value = valueAt(atRest, steps);
    const isOn = (state: unknown): boolean => isBusy(steps, valueAt(state, steps));
    const isFlag = value === true || isStatus(value);
    return isFlag && episode.states.some(isOn) && !isOn(episode.states.at(-1));
  });
  if (!path) return undefined;
  return {
    doubt: `When every call succeeds, ${path.join('.')} stays ${textOf(valueAt(atRest, path), 60)}, though a failure clears it. Unless something later ends it, clear it on success too.`,
  };
}

/** A value that the failure has changed was seen to, unless it is a count that has only gone down. */
function isLeft(atFailure: unknown, atRest: unknown): boolean {
  if (typeof atFailure === 'number' && typeof atRest === 'number') return atRest <= atFailure;
  if (Array.isArray(atFailure) && Array.isArray(atRest) && atRest.length < atFailure.length)
    return true;
  return textOf(atFailure) === textOf(atRest);
}

function isInside(path: Path, outer: Path): boolean {
  return path.length > outer.length && outer.every((key, at) => key === path[at]);
}
