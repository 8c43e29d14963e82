import { readFileSync } from 'node:fs';
import path from 'node:path';

const read = (page) => readFileSync(path.join(import.meta.dirname, '../pages', page), 'utf8');

/** Each `##` heading of the contents page is a group, and each bullet under it is a page. */
export function manualSidebar() {
  const [, ...sections] = read('docs/README.md').split(/^## /m);
  return sections.map((section) => ({
    text: section.split('\n', 1)[0],
    collapsed: false,
    items: [...section.matchAll(/^- \[(.+?)\]\((.+?)\)/gm)].map(([, text, file]) => ({
      text,
      link: path.posix.join('/docs', file),
    })),
  }));
}

/** Lists the public names of each entry point. An unexported type is reached by a link or a search. */
export function apiSidebar() {
  // TypeDoc nests the other entry points in the main one. They have a page, and its groups don't.
  const [main] = JSON.parse(read('api/navigation.json'));
  return [main, ...main.children.filter((child) => child.path)].map((entry) => ({
    text: path.posix.dirname(entry.path),
    link: `/api/${entry.path}`,
    collapsed: true,
    items: entry.children
      .filter((child) => !child.path && child.title !== 'Modules')
      .flatMap((group) => group.children)
      .map((name) => ({ text: name.title, link: `/api/${name.path}` })),
  }));
}
