// Fills pages/, which VitePress reads, with links to the manual and with the generated API reference.
import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { Application, Comment, Converter, ReflectionKind } from 'typedoc';

const ROOT = path.join(import.meta.dirname, '..');
const PAGES = path.join(import.meta.dirname, 'pages');

// Symbolic links, and not copies, so that an edit shows at once while the site is served.
rmSync(PAGES, { recursive: true, force: true });
mkdirSync(PAGES);
symlinkSync(path.join(ROOT, 'README.md'), path.join(PAGES, 'index.md'));
for (const name of ['CONTRIBUTING.md', 'docs']) {
  symlinkSync(path.join(ROOT, name), path.join(PAGES, name));
}

const { name, exports } = JSON.parse(readFileSync(path.join(ROOT, 'package.json'), 'utf8'));
const entries = Object.keys(exports).filter((entry) => entry !== './package.json');

const typedoc = await Application.bootstrapWithPlugins({
  name: 'API reference',
  entryPoints: entries.map((entry) => path.posix.join('../src', entry, 'index.ts')),
  tsconfig: '../tsconfig.build.json',
  // Most options are described on types that no entry point exports, such as `RuntimeOptions`.
  plugin: ['typedoc-plugin-markdown', 'typedoc-plugin-missing-exports'],
  internalModule: 'unexported',
  excludeExternals: true,
  // `npm run typecheck` reports these.
  skipErrorChecking: true,
  out: path.join(PAGES, 'api'),
  navigationJson: path.join(PAGES, 'api/navigation.json'),
  entryFileName: 'index',
  readme: 'none',
  groupOrder: ['Functions', 'Variables', 'Interfaces', 'Type Aliases', '*'],
  disableSources: true,
  hideBreadcrumbs: true,
  hidePageHeader: true,
  // Vue would take a `<T>` in a comment for an element.
  sanitizeComments: true,
});

// TypeDoc names an entry point after its file, and readers know it by the path that they import.
typedoc.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
  for (const entry of project.children) {
    entry.name = entry.name === 'index' ? name : `${name}/${entry.name}`;
  }
});

// The Markdown plugin prints `Options & { work }` as `Options & object`, which would lose the main
// options of `defineRequest` and `defineQuery`. So the parameter's own comment lists such fields.
typedoc.converter.on(Converter.EVENT_RESOLVE_END, ({ project }) => {
  for (const parameter of project.getReflectionsByKind(ReflectionKind.Parameter)) {
    if (parameter.type?.type !== 'intersection') continue;
    for (const field of parameter.type.types.flatMap((part) => part.declaration?.children ?? [])) {
      parameter.comment ??= new Comment();
      parameter.comment.summary.push(
        { kind: 'text', text: '\n- ' },
        { kind: 'code', text: `\`${field.name}${field.flags.isOptional ? '?' : ''}\` ` },
        ...(field.comment?.summary ?? []),
      );
    }
  }
});

const project = await typedoc.convert();
if (project) await typedoc.generateOutputs(project);
if (!project || typedoc.logger.hasErrors()) process.exitCode = 1;
