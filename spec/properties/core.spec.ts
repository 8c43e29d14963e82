import { defineModule, defineReducer, ofType } from 'epic-runtime';
import fc from 'fast-check';
import { combineReducers, type Action } from 'redux';
import { filter, ignoreElements, mergeMap, tap, type Observable } from 'rxjs';
import { act, collect, collectTypes, fail, log, start } from '../support/fixtures';
import { seeded } from './seed';

const TYPES = ['a', 'b', 'constructor', 'd', '__proto__', 'f'];
const index = fc.nat(TYPES.length - 1);
const indices = (maxLength: number) => fc.uniqueArray(index, { maxLength });

const moduleShape = fc.record({
  handles: indices(3),
  chained: fc.boolean(),
  reducerThrowsOn: fc.option(index, { freq: 2 }),
  epics: fc.array(fc.record({ on: index, emits: indices(2), throws: fc.boolean() }), {
    maxLength: 2,
  }),
});
type Shape = typeof moduleShape extends fc.Arbitrary<infer Value> ? Value : never;
const shapes = fc.array(moduleShape, { minLength: 1, maxLength: 4 });
const inputs = fc.array(index, { maxLength: 8 });

// Order matters to the result, so a reducer that is called out of turn shows.
const step = (hash: number, { type }: Action) => (hash * 31 + TYPES.indexOf(type) + 1) % 1_000_003;

function reducerOf({ handles, reducerThrowsOn }: Shape, throwing = false) {
  return (hash = 0, action: Action) => {
    if (!handles.includes(TYPES.indexOf(action.type))) return hash;
    return throwing && TYPES.indexOf(action.type) === reducerThrowsOn
      ? fail('reducer')
      : step(hash, action);
  };
}

function modulesOf(given: Shape[], { routed = true, throwing = false }) {
  return given.map((shape, n) => {
    const types = shape.handles.map((each) => TYPES[each]!);
    const reducer = reducerOf(shape, throwing);
    const epics = shape.epics.map(
      ({ on, emits, throws }) =>
        (action$: Observable<Action>) =>
          action$.pipe(
            routed ? ofType(TYPES[on]!) : filter(({ type }) => type === TYPES[on]),
            // Only later types are emitted, so every chain ends.
            mergeMap(() =>
              throwing && throws
                ? fail('epic')
                : emits.filter((each) => each > on).map((each) => act(TYPES[each]!)),
            ),
          ),
    );
    return defineModule({
      name: `m${n}`,
      reducer: routed && shape.chained ? defineReducer(0).handleAction(types, reducer) : reducer,
      ...(routed && !shape.chained && { handles: types }),
      epics: Object.fromEntries(epics.entries()),
    });
  });
}

function run(given: Shape[], types: number[], routed: boolean) {
  const { runtime, reports } = start(modulesOf(given, { routed }));
  const [states, actions] = [collect(runtime.state$), collect(runtime.action$)];
  for (const each of types) runtime.dispatch(act(TYPES[each]!));
  return { states, actions, reports };
}

function fold(given: Shape[], actions: Action[]) {
  const root = combineReducers(
    Object.fromEntries(given.map((shape, n) => [`m${n}`, reducerOf(shape)])),
  );
  const states = [root(undefined, act('@@init'))];
  for (const action of actions) states.push(root(states.at(-1), action));
  return states.filter((state, n) => state !== states[n - 1]);
}

it('routed and unrouted runtimes give the same actions and states', () => {
  fc.assert(
    fc.property(shapes, inputs, (given, types) => {
      expect(run(given, types, true)).toEqual(run(given, types, false));
    }),
    seeded(300),
  );
});

it('the states are those of combineReducers folded over the action log', () => {
  fc.assert(
    fc.property(shapes, inputs, (given, types) => {
      const { states, actions } = run(given, types, true);
      expect(states).toEqual(fold(given, actions));
    }),
    seeded(300),
  );
});

it('with throws in epics, reducers and subscribers, all observers see one order and the runtime lives', () => {
  const subscribers = fc.array(fc.record({ on: index, dispatches: index, throws: fc.boolean() }), {
    maxLength: 3,
  });
  fc.assert(
    fc.property(shapes, inputs, subscribers, (given, types, meddlers) => {
      const inEpic: string[] = [];
      const witness = defineModule({
        name: 'witness',
        requires: [log],
        epic: (action$, state$) =>
          action$.pipe(
            tap(({ type }) =>
              inEpic.push(state$.value.log.length === inEpic.length + 1 ? type : 'wrong state'),
            ),
            ignoreElements(),
          ),
      });
      const { runtime, reports } = start([...modulesOf(given, { throwing: true }), witness]);
      const first = collectTypes(runtime.action$);
      for (const { on, dispatches, throws } of meddlers) {
        runtime.action$.pipe(ofType(TYPES[on]!)).subscribe(() => {
          if (dispatches > on) runtime.dispatch(act(TYPES[dispatches]!));
          if (throws) fail('subscriber');
        });
        if (throws) runtime.subscribe(() => fail('listener'));
      }
      const last = collectTypes(runtime.action$.pipe(ofType(...TYPES, 'alive')));

      for (const each of types) {
        try {
          runtime.dispatch(act(TYPES[each]!));
        } catch (error) {
          expect(error).toEqual(new Error('reducer'));
        }
      }
      runtime.dispatch(act('alive'));

      const { log: reduced, ...slices } = runtime.getState();
      expect(first.at(-1)).toBe('alive');
      expect([first, last, inEpic]).toEqual([reduced, reduced, reduced]);
      expect(slices).toEqual(fold(given, first.map(act)).at(-1));
      expect(reports.filter(({ stopped }) => stopped)).toEqual([]);
    }),
    seeded(300),
  );
});
