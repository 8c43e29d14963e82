import { readFileSync } from 'node:fs';

export interface Sample {
  /** From a first line such as `// counter.ts`, by which the page's other samples import it. */
  readonly name: string;
  readonly source: string;
  /** What it prints, from its `// →` comments. */
  readonly output: string[];
}

/** The TypeScript samples of a Markdown page. A sample in any other language but `sh` or `text` is an error. */
export function samplesOf(page: string): Sample[] {
  const blocks = [...readFileSync(page, 'utf8').matchAll(/^ *```(\w*)\n(.*?)^ *```$/gms)];
  return blocks.flatMap(([, language = '', source = ''], index) => {
    if (language === 'sh' || language === 'text') return [];
    if (!/^tsx?$/.test(language))
      throw new Error(`${page} has a "${language}" sample, which no test runs.`);
    return {
      name: /^\/\/ ([\w-]+\.tsx?)\n/.exec(source)?.[1] ?? `sample-${index + 1}.${language}`,
      source,
      output: [...source.matchAll(/\/\/ → (.*)$/gm)].map(([, line = '']) => line),
    };
  });
}
