// Two loops under the default limits: one that doubles, and a thousand thin ones side by side.
import { createRuntime, defineModule, ofType } from 'epic-runtime';
import { mergeMap } from 'rxjs';

const copies = (count: number) => Array.from({ length: count }, () => ({ type: 'again' }));

for (const [first, each] of [
  [1, 2],
  [1000, 1],
] as const) {
  const loop = defineModule({
    name: 'loop',
    epic: (action$) =>
      action$.pipe(
        ofType('go', 'again'),
        mergeMap(({ type }) => copies(type === 'go' ? first : each)),
      ),
  });
  const onError = ({ phase }: { phase: string }) => console.log(phase);
  createRuntime({ modules: [loop], onError }).dispatch({ type: 'go' });
}
