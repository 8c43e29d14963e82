import { createRuntime, defineModule, ofType } from 'epic-runtime';
import { filter, ignoreElements, map, mergeMap, of, take, tap } from 'rxjs';
import { act, answer, collect, collectTypes, counter, log, start } from '../support/fixtures';

describe('dispatch is synchronous', () => {
  it('has run the reducers when it returns to a subscriber', () => {
    const { runtime } = start([log]);
    const seen: (readonly string[])[] = [];
    runtime.action$.pipe(ofType('a')).subscribe(() => {
      runtime.dispatch(act('b'));
      seen.push(runtime.getState().log);
    });
    runtime.dispatch(act('a'));
    expect(seen).toEqual([['a', 'b']]);
  });

  it('has run the reducers when it returns to middleware', () => {
    const seen: (readonly string[])[] = [];
    const runtime = createRuntime({
      modules: [log],
      middleware: [
        (api) => (next) => (action) => {
          if (action === first) {
            api.dispatch(act('early'));
            seen.push(api.getState().log);
          }
          return next(action);
        },
      ],
    });
    const first = act('a');
    expect(runtime.dispatch(first)).toBe(first);
    expect(seen).toEqual([['early']]);
  });
});

describe('observers', () => {
  it('all see actions in the order of reduction, also when one of them dispatches', () => {
    const { runtime } = start([log]);
    const before = collectTypes(runtime.action$);
    runtime.action$.pipe(ofType('a')).subscribe(() => runtime.dispatch(act('b')));
    const after = collectTypes(runtime.action$);
    runtime.dispatch(act('a'));
    expect([before, after]).toEqual([runtime.getState().log, ['a', 'b']]);
  });

  it('get the state first, then the action', () => {
    const { runtime } = start([counter('count', 'a')]);
    const seen: unknown[] = [];
    runtime.action$.subscribe(({ type }) => seen.push(type));
    runtime.state$.subscribe(({ count }) => seen.push(count));
    runtime.dispatch(act('a'));
    expect(seen).toEqual([0, 1, 'a']);
  });

  it('find in state$.value the state that their action produced', () => {
    const seen: unknown[] = [];
    const watcher = defineModule({
      name: 'watcher',
      requires: [log],
      epics: {
        first: answer('a', 'b'),
        meddler: (action$) =>
          action$.pipe(
            ofType('a'),
            tap(() => runtime.dispatch(act('c'))),
            ignoreElements(),
          ),
        last: (action$, state$) =>
          action$.pipe(
            tap(({ type }) => seen.push([type, state$.value.log.join('')])),
            ignoreElements(),
          ),
      },
    });
    const runtime: { dispatch(action: { type: string }): unknown } = start([watcher]).runtime;
    runtime.dispatch(act('a'));
    expect(seen).toEqual([
      ['a', 'a'],
      ['c', 'ac'],
      ['b', 'acb'],
    ]);
  });

  it('are called in the order in which they subscribed, routed or not', () => {
    const { runtime } = start([]);
    const order: number[] = [];
    const { action$ } = runtime;
    const routed$ = action$.pipe(ofType('a', 'b'));
    [routed$, action$, action$, routed$, routed$, action$].forEach((source, index) =>
      source.subscribe(() => order.push(index)),
    );
    runtime.dispatch(act('a'));
    expect(order).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it('of the state are called in that order too, whether of one slice or of all', () => {
    const [one, two] = [counter('one', 'a'), counter('two', 'a')];
    const { runtime } = start([one, two]);
    const order: string[] = [];
    runtime.select(two).subscribe(() => order.push('two'));
    runtime.state$.subscribe(() => order.push('all'));
    runtime.select(one).subscribe(() => order.push('one'));
    order.length = 0;
    runtime.dispatch(act('a'));
    expect(order).toEqual(['two', 'all', 'one']);
  });

  it.each(['action$', 'state$', 'subscribe'])(
    'miss the action during whose delivery %s made them subscribe',
    (via) => {
      const { runtime } = start([log]);
      let late: string[] | undefined;
      const join = () => (late ??= collectTypes(runtime.action$));
      if (via === 'action$') runtime.action$.subscribe(join);
      if (via === 'state$')
        runtime.state$.pipe(filter((state) => state.log.length > 0)).subscribe(join);
      if (via === 'subscribe') runtime.subscribe(join);
      runtime.dispatch(act('a'));
      runtime.dispatch(act('b'));
      expect(late).toEqual(['b']);
    },
  );

  it('get nothing once they have unsubscribed, even in mid-delivery', () => {
    const { runtime } = start([]);
    const seen: string[] = [];
    runtime.action$.subscribe(() => second.unsubscribe());
    const second = runtime.action$.pipe(ofType('a')).subscribe(({ type }) => seen.push(type));
    runtime.dispatch(act('a'));
    expect(seen).toEqual([]);
  });

  it('finish with the first state before they get one that they caused', () => {
    const { runtime } = start([counter('count', 'a')]);
    const rendered: number[] = [];
    runtime.state$.subscribe(({ count }) => {
      if (count === 0) runtime.dispatch(act('a'));
      rendered.push(count);
    });
    expect(rendered).toEqual([0, 1]);
  });
});

describe("epics' output", () => {
  it('is dispatched first in, first out, before the outermost dispatch returns', () => {
    const epics = { b: answer('a', 'b'), d: answer('b', 'd'), c: answer('a', 'c') };
    const { runtime } = start([log, defineModule({ name: 'chain', epics })]);
    runtime.dispatch(act('a'));
    expect(runtime.getState().log).toEqual(['a', 'b', 'c', 'd']);
  });

  it('waits until the action has come back up through the middleware', () => {
    const steps: string[] = [];
    const runtime = createRuntime({
      modules: [defineModule({ name: 'chain', epic: answer('a', 'b') })],
      middleware: [
        () => (next) => (action) => {
          const { type } = action as { type: string };
          steps.push(`in ${type}`);
          next(action);
          steps.push(`out ${type}`);
        },
      ],
    });
    runtime.dispatch(act('a'));
    expect(steps).toEqual(['in a', 'out a', 'in b', 'out b']);
  });

  it('makes a chain of 50,000 actions without growing the stack', () => {
    const chain = defineModule({
      name: 'chain',
      epic: (action$) =>
        action$.pipe(
          take(50_000),
          map(() => act('a')),
        ),
    });
    const { runtime, reports } = start([chain, counter('count', 'a')], {
      limits: { depth: 60_000 },
    });
    runtime.dispatch(act('a'));
    expect([runtime.getState().count, reports]).toEqual([50_001, []]);
  });

  it('at start-up reaches, once, an epic that is declared later', () => {
    const eager = defineModule({ name: 'eager', epic: () => of(act('ready')) });
    const waiting = defineModule({ name: 'waiting', epic: answer('ready', 'heard') });
    expect(start([log, eager, waiting]).runtime.getState().log).toEqual(['ready', 'heard']);
  });

  it('keeps its order within one burst', () => {
    const burst = defineModule({
      name: 'burst',
      epic: (action$) =>
        action$.pipe(
          ofType('go'),
          mergeMap(() => ['a', 'b', 'c'].map(act)),
        ),
    });
    const { runtime } = start([log, burst]);
    const states = collect(runtime.select(log, (types) => types.join('')));
    runtime.dispatch(act('go'));
    expect(states).toEqual(['', 'go', 'goa', 'goab', 'goabc']);
  });
});
