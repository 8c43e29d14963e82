import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

/** VitePress checks links to pages, but not those to headings, to other files or in the sidebar. */
export function checkLinks({ outDir }) {
  const pages = new Map(
    readdirSync(outDir, { recursive: true })
      .filter((name) => name.endsWith('.html'))
      .map((name) => path.join(outDir, name))
      .map((file) => [file, readFileSync(file, 'utf8')]),
  );

  function leadsSomewhere(from, href) {
    const [address, anchor] = decodeURI(href).split('#');
    const folder = address.startsWith('/') ? outDir : path.dirname(from);
    const target = address ? path.join(folder, address.replace(/\/$/, '/index.html')) : from;
    return anchor ? pages.get(target)?.includes(` id="${anchor}"`) : existsSync(target);
  }

  const dead = [...pages].flatMap(([file, html]) =>
    [...html.matchAll(/<a [^>]*?href="(?!\w+:)([^"]+)"/g)]
      .filter(([, href]) => !leadsSomewhere(file, href))
      .map(([, href]) => `${href} in ${path.relative(outDir, file)}`),
  );
  if (dead.length) throw new Error(`These links lead nowhere:\n${dead.join('\n')}`);
}
