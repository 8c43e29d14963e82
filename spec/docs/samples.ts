import { readFileSync } from 'node:fs';
import path from 'node:path';

export interface Sample {
  /** From a first line such as `// counter.ts`, by which the page's other samples import it. */
  readonly name: string;
  readonly source: string;
  /** What it prints, from its `// →` comments. */
  readonly output: string[];
}

/** Its samples need packages that the repository doesn't install. scripts/check-frameworks.mts runs them. */
const FRAMEWORKS_PAGE = 'frameworks.md';
/** So do this page's. scripts/check-clients.mts runs them. */
const CLIENTS_PAGE = 'clients.md';

/** Its JavaScript samples need an older app beside them. scripts/package/older-app.mts runs them. */
const SWEEP_PAGE = 'sweep.md';

/** The code blocks of some Markdown, without those in `sh` or `text`. */
function codeOf(markdown: string): { language: string; source: string; index: number }[] {
  return [...markdown.matchAll(/^ *```(\w*)\n(.*?)^ *```$/gms)]
    .map(([, language = '', source = ''], index) => ({ language, source, index }))
    .filter(({ language }) => language !== 'sh' && language !== 'text');
}

/** The TypeScript samples of a Markdown page. A sample in any other language but `sh` or `text` is an error. */
export function samplesOf(page: string): Sample[] {
  return [FRAMEWORKS_PAGE, CLIENTS_PAGE].includes(path.basename(page)) ? [] : readSamples(page);
}

export function clientSamples(folder: string): Sample[] {
  return readSamples(path.join(folder, CLIENTS_PAGE));
}

function readSamples(page: string): Sample[] {
  const isRunElsewhere = (language: string) =>
    language === 'js' && path.basename(page) === SWEEP_PAGE;
  const blocks = codeOf(readFileSync(page, 'utf8')).filter((it) => !isRunElsewhere(it.language));
  return blocks.map(({ language, source, index }) => {
    if (!/^tsx?$/.test(language))
      throw new Error(`${page} has a "${language}" sample, which no test runs.`);
    return {
      name: /^\/\/ ([\w.-]+\.tsx?)\n/.exec(source)?.[1] ?? `sample-${index + 1}.${language}`,
      source,
      output: [...source.matchAll(/\/\/ → (.*)$/gm)].map(([, line = '']) => line),
    };
  });
}

export interface FrameworkSample extends Omit<Sample, 'output'> {
  /** The title of its section, and then of its subsection. The page's opening has neither. */
  readonly headings: string[];
}

/** The samples of the Frameworks page, each of which names its file in its first line. */
export function frameworkSamples(folder: string): FrameworkSample[] {
  const sections = readFileSync(path.join(folder, FRAMEWORKS_PAGE), 'utf8').split(/^(?=## )/m);
  return sections.flatMap((section) =>
    section.split(/^(?=### )/m).flatMap((subsection) => {
      const titles = [/^## (.*)/.exec(section)?.[1], /^### (.*)/.exec(subsection)?.[1]];
      const headings = titles.filter((title) => title !== undefined);
      return codeOf(subsection).map(({ source }) => {
        const name = /^(?:\/\/|<!--) (\S+\.\w+)(?: -->)?\n/.exec(source)?.[1];
        if (!name) throw new Error(`A sample of ${FRAMEWORKS_PAGE} names no file:\n${source}`);
        return { name, source, headings };
      });
    }),
  );
}
