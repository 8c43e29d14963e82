import { createRuntime, defineModule, defineReducer, ofType, type Module } from 'epic-runtime';
import { map } from 'rxjs';
import { at, upTo, type App, type AppOptions, type State } from './contender';
import { switchReducer } from './redux-app';
import { plainEpic } from './redux-observable';

export interface RuntimeAppOptions extends AppOptions {
  /** redux-observable's `ofType` and `switch` reducers, which aren't routed. */
  readonly unchanged?: boolean;
  /** Modules to load, use for some round trips and release, one after the other. */
  readonly churn?: { readonly modules: number; readonly uses: number; readonly dropState: boolean };
}

function routedModule(n: number): Module<
  string,
  State[string],
  {
    slices: readonly [string, State[string]];
    dependencies: unknown;
    dispatch: unknown;
    action: unknown;
  }
> {
  const answer = `m${n}/answer`;
  return defineModule({
    name: `m${n}`,
    reducer: defineReducer({ answers: 0 }).handleAction(answer, ({ answers }) => ({
      answers: answers + 1,
    })),
    epic: (action$) =>
      action$.pipe(
        ofType(`m${n}/ask`),
        map(() => ({ type: answer })),
      ),
  });
}

function unchangedModule(n: number): ReturnType<typeof routedModule> {
  return defineModule({ name: `m${n}`, reducer: switchReducer(n), epic: plainEpic(n) });
}

export function createApp({ modules: count, unchanged, churn }: RuntimeAppOptions): App {
  const modules = upTo(count).map(unchanged ? unchangedModule : routedModule);
  const asks = upTo(count).map((n) => ({ type: `m${n}/ask` }));
  const runtime = createRuntime({ modules });
  let seen: State = {};
  runtime.state$.subscribe((state) => (seen = state));

  for (const n of upTo(churn?.modules ?? 0)) {
    const handle = runtime.add(routedModule(count + n));
    for (let use = 0; use < (churn?.uses ?? 0); use++)
      runtime.dispatch({ type: `m${count + n}/ask` });
    handle.release({ dropState: churn?.dropState });
  }

  return {
    ask: (module) => void runtime.dispatch({ type: at(asks, module).type }),
    ignore: () => void runtime.dispatch({ type: 'ignored' }),
    seen: () => seen,
    watch(module, listener) {
      let first = true;
      runtime.select(at(modules, module)).subscribe(() => {
        if (!first) listener();
        first = false;
      });
    },
    dispose: runtime.dispose,
  };
}
