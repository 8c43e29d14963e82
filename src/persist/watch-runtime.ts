import { Observable } from 'rxjs';
import { defineModule } from '../index.js';
import type { Persistence } from './persist-types.js';

type State = Readonly<Record<string, unknown>>;

/** What a runtime's watcher is told. */
export interface Watcher {
  /** The app, and not time travel, has taken the state from `previous` to `state`. */
  changed(previous: State, state: State): void;
  /** The watch has ended, by its own function or with the runtime. */
  ended(): void;
}

/** Watches a runtime through its public interface. Returns the function that ends the watch. */
export function watchRuntime(
  runtime: Parameters<Persistence['attach']>[0],
  watcher: Watcher,
): () => void {
  let last = runtime.getState() as State;
  const advance = (state: unknown): void => {
    const previous = last;
    last = state as State;
    watcher.changed(previous, last);
  };

  // An epic, because its `state$` is silent in time travel, and it stops when the runtime does.
  const watch = defineModule({
    // Unique, since one runtime may be saved to several storages.
    name: `@@persist/${Math.random().toString(36).slice(2)}`,
    epic: (_action$, state$) =>
      new Observable<never>((subscriber) => {
        subscriber.add(state$.subscribe(advance));
        // This one comes second and isn't silent, so all that it adds is where time travel has led.
        subscriber.add(runtime.state$.subscribe((state) => (last = state as State)));
        return () => {
          // From a subscriber, `dispose` can come before the last changes are delivered.
          advance(runtime.getState());
          watcher.ended();
        };
      }),
  });
  return runtime.add(watch).release;
}
