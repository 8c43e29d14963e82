import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { ROOT, typeCheck } from './support/type-check';

const LIST = path.join(__dirname, 'public-api.txt');
const ENTRIES = ['', '/testing', '/query', '/react', '/persist', '/inspector'];

/** Each export, with its parameters and the fields of its options, or with its members. */
function describeApi() {
  const files = ENTRIES.map((entry) => path.join(ROOT, `src${entry}/index.ts`));
  const { program } = typeCheck(files);
  const checker = program.getTypeChecker();
  const isOurs = ({ declarations = [] }: ts.Symbol) =>
    declarations.some((node) => !node.getSourceFile().fileName.includes('node_modules'));
  const fieldsOf = (type: ts.Type) =>
    checker
      .getPropertiesOfType(checker.getNonNullableType(type))
      .filter(isOurs)
      .map(({ name, flags }) => name + (flags & ts.SymbolFlags.Optional ? '?' : ''))
      .sort();

  const hasComment = (alias: ts.Symbol) =>
    checker.getAliasedSymbol(alias).getDocumentationComment(checker).length > 0;

  function describeParameter(parameter: ts.Symbol) {
    const node = parameter.valueDeclaration as ts.ParameterDeclaration;
    const fields = fieldsOf(checker.getTypeOfSymbol(parameter));
    const name =
      (node.dotDotDotToken ? '...' : '') + parameter.name + (node.questionToken ? '?' : '');
    return fields.length ? `${name} { ${fields.join(', ')} }` : name;
  }

  function describeExport(alias: ts.Symbol) {
    const symbol = checker.getAliasedSymbol(alias);
    if (!(symbol.flags & ts.SymbolFlags.Value)) {
      return [
        `type ${alias.name}`,
        ...fieldsOf(checker.getDeclaredTypeOfSymbol(symbol)).map((field) => `  ${field}`),
      ];
    }
    // Some functions are constants, whose type has the signatures and members such as `withTypes`.
    const type = checker.getTypeOfSymbol(symbol);
    return [
      ...type
        .getCallSignatures()
        .flatMap(({ parameters }) => [
          `function ${alias.name}`,
          ...parameters.map((each) => `  ${describeParameter(each)}`),
        ]),
      ...fieldsOf(type).map((member) => `function ${alias.name}.${member}`),
    ];
  }

  return files.map((file, index) => {
    const exported = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(file)!)!,
    );
    exported.sort((a, b) => (a.name < b.name ? -1 : 1));
    return {
      text: [`# epic-runtime${ENTRIES[index]!}`, ...exported.flatMap(describeExport), ''].join(
        '\n',
      ),
      uncommented: exported.filter((alias) => !hasComment(alias)).map(({ name }) => name),
    };
  });
}

let api: ReturnType<typeof describeApi>;
beforeAll(() => {
  api = describeApi();
}, 120_000);

it('is what the checked-in list says (UPDATE_API=1 rewrites the list)', () => {
  const text = api.map((entry) => entry.text).join('\n');
  if (process.env.UPDATE_API) writeFileSync(LIST, text);
  expect(text).toBe(readFileSync(LIST, 'utf8'));
});

it('has a TSDoc comment on every name, for the generated reference to show', () => {
  expect(api.flatMap(({ uncommented }) => uncommented)).toEqual([]);
});
