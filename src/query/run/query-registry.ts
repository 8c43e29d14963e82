import type { InspectableQueries } from '../../inspection/query-entries.js';
import type { Kernel } from '../../kernel/kernel.js';
import { key } from '../../kernel/key.js';
import type { Update } from '../../kernel/observers.js';
import { addTo } from '../../kernel/set-table.js';
import { keyOf } from '../input-key.js';
import type { QueryRun } from './query-run.js';
import type { QueryAction } from '../query-spec.js';
import { now } from './read-scheduler.js';
import { UsageTable } from './usage.js';

/** A query's name in one runtime. It outlasts the runs of its epic, since watchers outlast a reset. */
export interface RegisteredQuery {
  readonly name: string;
  readonly usages: UsageTable;
  run: QueryRun | undefined;
}

/** Plugs queries into one runtime: it counts their watchers, and tells their runs of each update. */
export class QueryRegistry implements InspectableQueries {
  readonly byName = new Map<string, RegisteredQuery>();
  readonly #byType = new Map<string, Set<RegisteredQuery>>();

  constructor(kernel: Kernel) {
    kernel.afterReduce.add((update) => this.#afterReduce(update));
  }

  /** Makes `start`'s result the query's run. */
  begin(name: string, start: (usages: UsageTable) => QueryRun): RegisteredQuery {
    const query = this.byName.get(name) ?? { name, usages: new UsageTable(), run: undefined };
    this.byName.set(name, query);
    query.run = start(query.usages);
    for (const type of [`${name}/watch`, `${name}/unwatch`, ...query.run.listeners.keys()]) {
      addTo(this.#byType, type, query);
    }
    return query;
  }

  end(query: RegisteredQuery, byReset: boolean): void {
    query.run?.stop(byReset);
    query.run = undefined;
    if (query.usages.all.size) return;
    this.byName.delete(query.name);
    for (const [type, queries] of this.#byType) {
      if (queries.delete(query) && !queries.size) this.#byType.delete(type);
    }
  }

  #afterReduce({ action, replayed }: Update): void {
    if (!action) {
      if (!replayed) for (const { run } of this.byName.values()) run?.sliceReplaced();
      return;
    }
    const queries = this.#byType.get(action.type);
    if (queries) for (const query of queries) tell(query, action);
  }
}

function tell({ name, usages, run }: RegisteredQuery, action: QueryAction): void {
  run?.hear(action);
  const isWatch = action.type === `${name}/watch`;
  if (!isWatch && action.type !== `${name}/unwatch`) return;

  const usage = usages.of(keyOf(action.payload, name), now());
  if (isWatch) {
    usage.watchers++;
    run?.scheduler.watched(usage);
  } else if (usage.watchers && !--usage.watchers) {
    usages.touch(usage, now());
    run?.scheduler.schedulePoll(usage);
  }
}

export const QUERIES = key<QueryRegistry>('queries');

export function queriesIn(kernel: Kernel): QueryRegistry {
  return kernel.feature(QUERIES, () => new QueryRegistry(kernel));
}
