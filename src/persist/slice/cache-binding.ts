import { answerDoorOf, type AnswerChange, type Kernel } from '../../inner.js';
import type { RecordDriver } from '../protocol/record-driver.js';
import { ANSWERS, answersIn, withAnswers } from './answers.js';

/**
 * A save rewrites the whole record, so a new `watchedAt` alone is saved only if it is in a new
 * hour.
 */
const HOUR_MS = 3_600_000;

/** Gives a record the reducer for a query's answers, unless it has that reducer already. */
export function openAsCache(record: RecordDriver): void {
  if (record.state.history.module !== ANSWERS) record.send({ type: 'loaded', module: ANSWERS });
}

/** Changes the record of a query, and says whether that needs saving. */
export function changeAnswers(record: RecordDriver, change: AnswerChange): boolean {
  openAsCache(record);
  const action = { type: 'query/stored', ...change };
  const [before, value] = [
    record.state.history.value,
    ANSWERS.reducer(record.state.history.value, action),
  ];
  const [old, rows] = [answersIn(before), answersIn(value)];
  const hourOf = (time = 0): number => Math.floor(time / HOUR_MS);
  const isDue =
    old.length !== rows.length ||
    rows.some(
      ({ at, watchedAt }, index) =>
        at !== old[index]?.at || hourOf(watchedAt) !== hourOf(old[index]?.watchedAt),
    );
  if (isDue) record.send({ type: 'acted', action, reducer: ANSWERS.reducer, value });
  else if (before !== undefined) record.send({ type: 'replaced', value });
  return isDue;
}

/** Offers a record to the query of its name, should there be one. Returns the undo. */
export function offerToQuery(
  kernel: Kernel,
  record: RecordDriver,
  changed: () => void,
): () => void {
  const door = answerDoorOf(kernel, record.name);
  door.record = {
    answers: () => answersIn(record.state.history.value),
    change: (change) => changeAnswers(record, change) && changed(),
  };
  door.query?.connect();
  return () => (door.record = undefined);
}

/**
 * The value to put into the runtime for a record. A query gets only the answers that are new to it.
 */
export function newsFor(kernel: Kernel, { name, state }: RecordDriver): unknown {
  const { query } = answerDoorOf(kernel, name);
  const { value } = state.history;
  return query && value !== undefined
    ? withAnswers(answersIn(value).filter((each) => query.isNews(each)))
    : value;
}
