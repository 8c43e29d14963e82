import {
  composeRuntimes,
  createEffect,
  createRuntime,
  defineModule,
  type Composite,
} from 'epic-runtime';
import fc from 'fast-check';
import { legacy_createStore, type Action, type Store } from 'redux';
import { filter, map, type Observable } from 'rxjs';
import { collect, fail } from '../support/fixtures';
import { seeded } from './seed';

type Message = Action & { payload: { id: number; turn: number } };
const effect = createEffect('effect')<Message['payload']>();
const idOf = (action: Action) => (action as Message).payload.id;
const reducer = (ids: number[] = [], action: Action) =>
  action.type === 'action' ? [...ids, idOf(action)] : ids;

const graphs = fc.record({
  plain: fc.array(fc.boolean(), { minLength: 1, maxLength: 4 }),
  composites: fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 3 }), {
    minLength: 1,
    maxLength: 4,
  }),
});
// A message of one turn prompts messages of the next, from an epic or from a subscriber.
const reactions = fc.array(
  fc.record({
    at: fc.nat(),
    to: fc.nat(),
    turn: fc.nat(1),
    via: fc.constantFrom('epic', 'action$', 'subscribe'),
    effect: fc.boolean(),
  }),
  { maxLength: 4 },
);
const inputs = fc.array(fc.record({ to: fc.nat(), effect: fc.boolean() }), {
  minLength: 1,
  maxLength: 4,
});

interface Node {
  store: Store<unknown, Action> & Partial<Composite>;
  /** Itself, and all the nodes below it. */
  reach: Set<number>;
}

/** The lists of ids in a state, one for each path to a leaf, with that leaf's number. */
function leavesIn(state: unknown, leaf: number): [number, number[]][] {
  if (Array.isArray(state)) return [[leaf, state as number[]]];
  return Object.entries(state as object).flatMap(([key, inner]) =>
    leavesIn(inner, key === 'ids' ? leaf : Number(key)),
  );
}

it('in any graph of composites, each message reaches each store once and no state is half updated', () => {
  fc.assert(
    fc.property(graphs, reactions, inputs, (graph, given, messages) => {
      const total = graph.plain.length + graph.composites.length;
      const nodes: Node[] = [];
      const sent: { to: number; effect: boolean; turn: number }[] = [];
      const message = (to: number, wantsEffect: boolean, turn: number): Message => {
        // A plain store has no effects of its own.
        const id = sent.push({ to, effect: wantsEffect && !graph.plain[to], turn }) - 1;
        return sent[id]!.effect ? effect({ id, turn }) : { type: 'action', payload: { id, turn } };
      };
      const inTurn = (turn: number) =>
        filter((action: Action) => (action as Message).payload.turn === turn);
      const epicsAt = (n: number) =>
        Object.fromEntries(
          given
            .filter(({ at, via }) => via === 'epic' && at % total === n)
            .map((each, index) => [
              index,
              (action$: Observable<Action>) =>
                action$.pipe(
                  inTurn(each.turn),
                  map(() => message(n, each.effect, each.turn + 1)),
                ),
            ]),
        );
      const reports: unknown[] = [];
      const onError = (report: unknown) => reports.push(report);

      for (const [n, plain] of graph.plain.entries()) {
        const modules = [defineModule({ name: 'ids', reducer, epics: epicsAt(n) })];
        nodes.push({
          store: plain ? legacy_createStore(reducer) : createRuntime({ modules, onError }),
          reach: new Set([n]),
        });
      }
      for (const picks of graph.composites) {
        const n = nodes.length;
        const members = picks.map((pick) => pick % n);
        nodes.push({
          store: composeRuntimes(
            Object.fromEntries(members.map((each) => [each, nodes[each]!.store])),
            { epics: epicsAt(n), onError },
          ),
          reach: new Set([n, ...members.flatMap((each) => [...nodes[each]!.reach])]),
        });
      }

      for (const { at, to, turn, via, effect: wantsEffect } of given) {
        const { store } = nodes[at % total]!;
        const react = () =>
          nodes[to % total]!.store.dispatch(message(to % total, wantsEffect, turn + 1));
        if (via === 'action$') store.action$?.pipe(inTurn(turn)).subscribe(react);
        let left = 2;
        // A plain store's listeners run in the middle of a broadcast, which is the hard case.
        if (via === 'subscribe') store.subscribe(() => left-- > 0 && react());
      }
      const watched = nodes.map(({ store }) =>
        store.action$
          ? {
              actions: collect(store.action$),
              effects: collect(store.effect$!),
              states: collect(store.state$!),
            }
          : undefined,
      );

      for (const { to, effect: wantsEffect } of messages)
        nodes[to % total]!.store.dispatch(message(to % total, wantsEffect, 0));

      const ids = (passes: (each: (typeof sent)[number]) => boolean) =>
        [...sent.keys()].filter((id) => passes(sent[id]!));
      const sorted = (list: number[]) => [...list].sort((a, b) => a - b);
      const reaches = (to: number, n: number) => nodes[to]!.reach.has(n);
      expect(reports).toEqual([]);

      nodes.forEach(({ store, reach }, n) => {
        for (const [leaf, reduced] of leavesIn(store.getState(), n)) {
          expect(sorted(reduced)).toEqual(ids(({ to, effect }) => !effect && reaches(to, leaf)));
        }
        if (!watched[n]) return;
        const { actions, effects, states } = watched[n];

        // A store hears what reached it or any store below. Plain stores take no effects, and show
        // only what a composite handed them.
        const heard = ids(
          ({ to, effect }) =>
            !graph.plain[to] &&
            [...reach].some((each) => reaches(to, each) && !(effect && graph.plain[each])),
        );
        expect(sorted(actions.map(idOf))).toEqual(heard);
        expect(sorted(effects.map(idOf))).toEqual(heard.filter((id) => sent[id]!.effect));

        expect(states.at(-1)).toBe(store.getState());
        states.forEach((state, index) => {
          expect(state).not.toEqual(states[index - 1]);
          const leaves = leavesIn(state, n);
          for (const id of new Set(leaves.flatMap(([, reduced]) => reduced))) {
            for (const [leaf, reduced] of leaves) {
              if (reduced.includes(id) !== reaches(sent[id]!.to, leaf))
                fail(`Store ${n} showed ${id} half reduced.`);
            }
          }
        });
      });
    }),
    seeded(500),
  );
});
