import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { ROOT, typeCheck } from '../support/type-check';

// The *.types.ts files are specs for the compiler: they are checked here, and never run.
const specs = readdirSync(__dirname).filter((name) => /\.types\.tsx?$/.test(name));
const large = path.join(ROOT, '.scratch/types/hundred-modules.ts');

function hundredModules() {
  const numbers = Array.from({ length: 100 }, (_, n) => n);
  const modules = numbers.map(
    (n) => `
      const set${n} = createAction('set${n}')<number>();
      const m${n} = defineModule({
        name: 'm${n}',
        requires: [${n % 10 ? `m${n - 1}` : ''}],
        reducer: defineReducer({ n${n}: 0 }).handleAction(set${n}, (_, a) => ({ n${n}: a.payload })),
        epic: (action$, state$, { api${n} }: { api${n}: () => number }) =>
          action$.pipe(ofType('go'), map(() => set${n}(state$.value.m${n}.n${n} + api${n}()))),
      });`,
  );
  const apis = (from: number) => numbers.slice(from).map((n) => `api${n}: () => 1`);
  return `
    import { createRuntime, defineModule, defineReducer, ofType } from 'epic-runtime';
    import { map } from 'rxjs';
    import { createAction } from 'typesafe-actions';
    ${modules.join('')}
    const modules = [${numbers.map((n) => `m${n}`).join()}];
    const runtime = createRuntime({ modules, dependencies: { ${apis(0).join()} } });
    export const last: number = runtime.getState().m99.n99;
    // @ts-expect-error
    runtime.getState().m99.n98;
    // @ts-expect-error
    createRuntime({ modules, dependencies: { ${apis(1).join()} } });
    export const hovered = createRuntime({ modules: [m1], dependencies: { api0: () => 1, api1: () => 1 } }).getState();
  `;
}

let compiled: ReturnType<typeof typeCheck>;

beforeAll(() => {
  mkdirSync(path.dirname(large), { recursive: true });
  writeFileSync(large, hundredModules());
  compiled = typeCheck([large, ...specs.map((name) => path.join(__dirname, name))]);
}, 120_000);

it.each(specs)('%s holds', (name) => {
  expect(compiled.errorsIn(path.join(__dirname, name))).toBe('');
});

it('compiles 100 modules in one runtime, with exact state and dependencies', () => {
  expect(compiled.errorsIn(large)).toBe('');
});

it('shows the state as a plain object type', () => {
  const checker = compiled.program.getTypeChecker();
  const file = checker.getSymbolAtLocation(compiled.program.getSourceFile(large)!)!;
  const hovered = checker.tryGetMemberInModuleExports('hovered', file)!;
  const shown = checker.typeToString(
    checker.getTypeOfSymbol(hovered),
    undefined,
    ts.TypeFormatFlags.None,
  );
  expect(shown).toMatch(/^\{ (m[01]: \{ n[01]: number; \}; ){2}\}$/);
});
