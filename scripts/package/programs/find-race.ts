// A search whose older reply can overwrite a newer one. The explorer has to find that, and shrink it.
import { defineModule, defineReducer, ofType } from 'epic-runtime';
import { exploreRuntime } from 'epic-runtime/testing';
import { from, map, mergeMap, switchMap } from 'rxjs';
import { createAction } from 'typesafe-actions';

const typed = createAction('typed')<string>();
const found = createAction('found')<string>();

function explore(flatten: typeof switchMap): Promise<string> {
  const search = defineModule({
    name: 'search',
    reducer: defineReducer('').handleAction(found, (_, { payload }) => payload),
    epic: (action$, _, { find }: { find: (text: string) => Promise<string> }) =>
      action$.pipe(
        ofType(typed),
        flatten(({ payload }) => from(find(payload)).pipe(map(found))),
      ),
  });
  return exploreRuntime({
    modules: [search],
    dependencies: ({ reply }) => ({ find: (text: string) => reply(text) }),
    actions: [typed('r'), typed('ri')],
    atEnd: (state) => state.search === 'ri',
    seed: 1,
  }).then(
    () => 'no race',
    (error: unknown) => /replay: .*}/.exec((error as Error).message)?.[0] ?? String(error),
  );
}

console.log(await explore(mergeMap)); // → replay: { gaps: [0, 0], replies: [1] }
console.log(await explore(switchMap)); // → no race
