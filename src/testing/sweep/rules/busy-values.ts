import { isPlain } from '../../../base/value-kind.js';
import { labelOf } from '../fakes/labels.js';

export type Path = readonly string[];

const words = (list: string): ReadonlySet<string> => new Set(list.split(' '));

/** Words in -ing that are nouns, unless `is` comes before them. */
const NOUNS = words(
  'accounting billing binding booking branding building clothing drawing funding greeting grouping heading ' +
    'housing landing learning listing mailing mapping marketing meeting messaging ordering paging parking planning ' +
    'posting pricing ranking rating reading recording routing scheduling shipping shopping sorting staking ' +
    'streaming timing tracking trading training voting wedding',
);
/** Words in -ing that never mean work in flight. Most name something that the user is doing. */
const NEVER_BUSY = words(
  'anything ascending being ceiling composing confirming descending dragging during editing encoding evening ' +
    'everything existing following hovering incoming matching missing morning nothing onboarding outgoing outstanding ' +
    'padding ping playing remaining ring setting showing sibling something spacing spring string substring thing ' +
    'trending typing upcoming viewing warning',
);
/** These name what a failure is meant to keep, as in `pendingChanges` or `loadingAttempts`. */
const KEPT = words(
  'at attempt attempts changes dialog dirty draft drafts edits error errors failed failures modal offline outbox ' +
    'queue queued retries retry since time timestamp tries unsaved unsent',
);
/** These need no other sign, even as the name of a whole slice or as a value under any key. */
const SURELY_BUSY = words(
  'busy deleting fetching inflight inprogress loading pending processing saving sending submitting updating uploading',
);
const STATUS_KEY = words('mode phase stage state status statuses');
/** Under such a key, these name the first step of a call. */
const BEGUN = words('request requested start started');
const AT_REST =
  /^(idle|init|none|not|no$|false|ready|done|ok|succe|fulfill|complete|finish|loaded|saved|fail|err|reject|cancel|abort)/;

/** Whether the value at this place in the state says that work is in flight. */
export function isBusy(path: Path, value: unknown): boolean {
  const [key = [], parent = []] = path.slice(-2).reverse().map(wordsOf);
  if ([...key, ...parent].some((word) => KEPT.has(word))) return false;
  if (isStatus(value, [...key, ...parent])) return true;

  // A slice's name is most often its subject, such as `publishing`.
  const isInSlice = path.length === 2;
  const parentSaysBusy = isInSlice
    ? parent.some((word) => SURELY_BUSY.has(word) || /^(progress|flight)$/.test(word))
    : saysBusy(parent);
  if (!saysBusy(key) && !parentSaysBusy) return false;

  if (typeof value === 'boolean') return value;
  if (typeof value === 'number') return value > 0;
  const isOneThing = typeof value === 'string' || labelOf(value) !== undefined || isPlain(value);
  // Such as `pendingEmail`: what the user entered, kept for another try.
  if (isOneThing && key[0] === 'pending' && /[^s]$/.test(key[1] ?? '') && key.at(-1) !== 'id')
    return false;
  if (typeof value === 'string')
    return value !== '' && !wordsOf(value).some((word) => AT_REST.test(word));
  return labelOf(value) !== undefined || childrenOf(value).size > 0;
}

/** Whether a value is a status such as `'loading'`. */
export function isStatus(value: unknown, keyWords: readonly string[] = ['status']): boolean {
  if (typeof value !== 'string' || /^(payload|action)\d|^answer/.test(value)) return false;
  const said = wordsOf(value);
  if (SURELY_BUSY.has(said.join(''))) return true;
  if (said.length > 3 || said.some((word) => AT_REST.test(word))) return false;
  return (
    keyWords.some((word) => STATUS_KEY.has(word)) && (saysBusy(said) || BEGUN.has(said.join('')))
  );
}

/** The places that are busy in `after` and weren't in `before`. Outer ones come before inner ones. */
export function newlyBusy(before: unknown, after: unknown, path: Path = []): Path[] {
  if (before === after || path.length > 10) return [];
  const old = childrenOf(before);
  const inner = [...childrenOf(after)].flatMap(([key, value]) =>
    newlyBusy(old.get(key), value, [...path, key]),
  );
  return isBusy(path, after) && !isBusy(path, before) ? [path, ...inner] : inner;
}

export function valueAt(state: unknown, path: Path): unknown {
  return path.reduce(
    (value, key) =>
      isPlain(value) && labelOf(value) === undefined ? value[key] : childrenOf(value).get(key),
    state,
  );
}

/** What an object, a list, a Map, a Set or one of Immutable's collections holds. */
function childrenOf(value: unknown): Map<string, unknown> {
  if (typeof value !== 'object' || value === null || labelOf(value) !== undefined) return new Map();
  const { entries } = value as { entries?: () => Iterable<[unknown, unknown]> };
  const isCollection = !isPlain(value) && typeof entries === 'function';
  const pairs = isCollection ? [...entries.call(value)] : Object.entries(value);
  return new Map(pairs.map(([key, child]) => [labelOf(key) ?? String(key), child]));
}

function saysBusy(said: readonly string[]): boolean {
  return said.some((word, at) => {
    if (/^(busy|(in)?progress|(in)?flight)$/.test(word))
      return word !== 'flight' || said[at - 1] === 'in';
    if (!word.endsWith('ing') || NEVER_BUSY.has(word)) return false;
    return !NOUNS.has(word) || said[at - 1] === 'is';
  });
}

function wordsOf(text: string): string[] {
  return (
    text
      .replace(/([a-z\d])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .match(/[a-z]+/g) ?? []
  );
}
