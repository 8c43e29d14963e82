import { defineModule, defineReducer, type Module, type ModuleHandle } from 'epic-runtime';
import fc from 'fast-check';
import { Observable } from 'rxjs';
import { act, fail, start } from '../support/fixtures';
import { tableSizes } from '../support/internals';
import { seeded } from './seed';

const NAMES = ['a', 'b', 'c', 'd', 'e'];
const which = fc.nat(NAMES.length - 1);
const requirements = fc.uniqueArray(which, { maxLength: 2 });
const command = fc.oneof(
  fc.record({ kind: fc.constantFrom('add', 'failing add', 'failing replace'), which }),
  fc.record({ kind: fc.constant('release'), pick: fc.nat(), dropState: fc.boolean() }),
  fc.record({ kind: fc.constant('replace'), which, requires: requirements }),
  fc.constant({ kind: 'dispatch' as const }),
);

it('runs the right epics and middleware and loses no slice, whatever is added, released or replaced', () => {
  fc.assert(
    fc.property(
      fc.array(requirements, { minLength: 5, maxLength: 5 }),
      fc.array(command, { maxLength: 30, size: 'max' }),
      (graph, commands) => {
        const { runtime, reports } = start([]);
        const empty = tableSizes(runtime);
        const running: string[] = [];
        const passed: string[] = [];

        // A version's reducer adds its number, so the state shows which version ran. Modules only
        // require earlier ones, and always by their first version.
        interface Version {
          module: Module;
          step: number;
          requires: number[];
        }
        const firsts: Version[] = [];
        function version(n: number, step: number, wanted: number[]): Version {
          const requires = wanted.filter((each) => each < n);
          const label = `${NAMES[n]!}${step}`;
          const module = defineModule({
            name: NAMES[n]!,
            requires: requires.map((each) => firsts[each]!.module),
            reducer: defineReducer(0).handleAction('tick', (sum) => sum + step),
            middleware: [() => (next) => (action) => (passed.push(label), next(action))],
            epic: () =>
              new Observable<never>(
                () => (running.push(label), () => running.splice(running.indexOf(label), 1)),
              ),
          });
          return { module, step, requires };
        }
        graph.forEach((requires, n) => firsts.push(version(n, 1, requires)));

        // The model: a module is loaded while a held one leads to it.
        const handles: { which: number; handle: ModuleHandle; held: boolean }[] = [];
        const state: Record<string, number> = {};
        let loaded = new Map<number, Version>();
        function reload() {
          const next = new Map<number, Version>();
          const pending = handles.filter(({ held }) => held).map((each) => each.which);
          for (const n of pending) {
            next.set(n, loaded.get(n) ?? firsts[n]!);
            pending.push(...next.get(n)!.requires);
            state[NAMES[n]!] ??= 0;
          }
          loaded = next;
        }
        const labels = () => [...loaded].map(([n, { step }]) => `${NAMES[n]!}${step}`).sort();

        commands.forEach((next, turn) => {
          if (next.kind === 'add') {
            handles.push({
              which: next.which,
              handle: runtime.add(firsts[next.which]!.module),
              held: true,
            });
          } else if (next.kind === 'failing add' || next.kind === 'failing replace') {
            const replacing = next.kind === 'failing replace';
            const bad = defineModule({
              name: replacing ? NAMES[next.which]! : 'bad',
              requires: firsts.slice(0, next.which).map(({ module }) => module),
              reducer: () => fail('bad'),
            });
            expect(() => (replacing ? runtime.replace(bad) : runtime.add(bad))).toThrow();
          } else if (next.kind === 'release' && handles.length) {
            const chosen = handles[next.pick % handles.length]!;
            chosen.handle.release({ dropState: next.dropState });
            const wasHeld = chosen.held;
            chosen.held = false;
            reload();
            if (wasHeld && next.dropState && !loaded.has(chosen.which))
              Reflect.deleteProperty(state, NAMES[chosen.which]!);
          } else if (next.kind === 'replace' && loaded.has(next.which)) {
            loaded.set(next.which, version(next.which, turn + 2, next.requires));
            runtime.replace(loaded.get(next.which)!.module);
          } else if (next.kind === 'dispatch') {
            runtime.dispatch(act('tick'));
            for (const [n, { step }] of loaded) state[NAMES[n]!]! += step;
            expect(passed.splice(0).sort()).toEqual(labels());
          }
          reload();
          expect([[...running].sort(), runtime.getState(), runtime.state$.value]).toEqual([
            labels(),
            state,
            state,
          ]);
        });

        for (const { handle } of handles) handle.release();
        expect([running, runtime.getState(), tableSizes(runtime), reports]).toEqual([
          [],
          state,
          empty,
          [],
        ]);
      },
    ),
    seeded(300),
  );
});
