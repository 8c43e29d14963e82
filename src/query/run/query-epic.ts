import type { Action } from 'redux';
import { Observable } from 'rxjs';
import { hostOf } from '../../epic/epic-host.js';
import { causeOf, continuation } from '../../kernel/hop.js';
import type { RequestAction } from '../../request/async-actions.js';
import { requestEpic } from '../../request/request-handler.js';
import type { RequestSpec } from '../../request/request-spec.js';
import { queriesIn } from './query-registry.js';
import { QueryRun } from './query-run.js';
import type { QueryAction, QuerySpec } from '../query-spec.js';
import type { QueryReducer } from '../slice/query-reducer.js';

/** A query's epic: it asks for reads, and serves them as requests. */
export function queryEpic(
  spec: QuerySpec,
  reducer: QueryReducer,
  reads: RequestSpec,
): ReturnType<typeof requestEpic> {
  const request = reads.actions.request as (input: unknown) => RequestAction;

  return (action$, state$, dependencies) =>
    new Observable<Action>((output) => {
      const host = hostOf(action$) ?? hostOf(state$);
      if (!host) throw new Error(`The query "${spec.name}" needs a runtime. Add it as a module.`);
      const { kernel } = host;
      const { queue } = kernel;
      const send = (input: unknown, wanted: () => boolean): void => {
        const action = request(input);
        const tracked = continuation(causeOf(queue.current), queue.current, { action, wanted });
        queue.atomically(() => output.next(action), tracked);
      };
      const registry = queriesIn(kernel);
      const query = registry.begin(
        spec.name,
        (usages) => new QueryRun(kernel, spec, reducer, usages, send),
      );
      // Added first, so that the run is over before its reads are aborted.
      output.add(() => registry.end(query, host.ended === 'reset'));

      const afterEnding: RequestSpec['afterEnding'] = (_kernel, unreduced) => {
        const { run } = query;
        if (unreduced) run?.defer(() => run.repair(unreduced as QueryAction));
      };
      return requestEpic({ ...reads, afterEnding })(action$, state$, dependencies).subscribe(
        output,
      );
    });
}
