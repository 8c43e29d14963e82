import { displacedPolls } from '../background.js';
import { failedCalls, type Episode } from '../episode.js';
import { errorText } from '../fakes/labels.js';
import { afterFailure } from './judgement.js';

/**
 * Why the app may not have finished with a failure, so that what it has left proves nothing.
 * A poll that goes on after a success too is no such reason, unless its own call is the one that fails.
 */
export function whyUnfinished(calm: Episode, episode: Episode): string | undefined {
  const { awaitedStream, blindSpots, calls, isEndless, ongoing } = episode;
  const after = afterFailure(episode);
  const [blindSpot] = blindSpots;
  if (blindSpot !== undefined) return blindSpot;
  if (awaitedStream !== undefined) return `${after}, it waits for ${awaitedStream}.`;

  const failedKey = failedCalls(episode)[0]?.key;
  // A catchError at the root starts the app's polls again, from the code that handles the failure.
  const polls = new Set([...calm.ongoing, ...displacedPolls(calm.background, episode)]);
  const call = calls.find(
    ({ key }) => ongoing.has(key) && (isEndless || key === failedKey || !polls.has(key)),
  );
  return call && `${after}, it keeps calling ${call.name}, and never comes to rest.`;
}

/** Why a throw may have ended the episode's work before its time. */
export function whyInterrupted(episode: Episode): string | undefined {
  const [thrown] = episode.thrown;
  if (thrown) return `${afterFailure(episode)}, the app has thrown ${errorText(thrown.error)}`;
  if (!episode.disturbance) return undefined;
  return `While it is at work, something in the background throws ${errorText(episode.disturbance.error)}`;
}
