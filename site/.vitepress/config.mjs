import path from 'node:path';
import { slug } from 'github-slugger';
import { defineConfig } from 'vitepress';
import { checkLinks } from './check-links.mjs';
import { apiSidebar, manualSidebar } from './sidebars.mjs';

/** The pages' links are written for GitHub, and this makes them lead to the same places here. */
function githubLinks(markdown) {
  const renderLink = markdown.renderer.rules.link_open;
  markdown.renderer.rules.link_open = (tokens, index, options, env, renderer) => {
    const link = tokens[index];
    const [file, anchor] = link.attrGet('href').split('#');
    if (path.posix.join(path.posix.dirname(env.relativePath ?? ''), file) === 'README.md') {
      link.attrSet('href', anchor ? `/#${anchor}` : '/');
    }
    // VitePress respells an anchor by its own rules, whatever `slugify` it was given.
    const html = renderLink(tokens, index, options, env, renderer);
    return anchor ? html.replace(/(href="[^"#]*#)[^"]*/, (_, start) => start + anchor) : html;
  };
}

export default defineConfig({
  title: 'epic-runtime',
  description: 'A typed state runtime: modules of reducers and epics.',
  srcDir: 'pages',
  markdown: {
    anchor: { slugify: slug },
    // On GitHub, braces at the end of a line are text, and not attributes.
    attrs: { disable: true },
    config: githubLinks,
  },
  // A page imports Vue, which it finds from pages/ but not from where the page really is.
  vite: { resolve: { preserveSymlinks: true } },
  themeConfig: {
    nav: [
      { text: 'Manual', link: '/docs/README', activeMatch: '^/docs/' },
      { text: 'API', link: '/api/', activeMatch: '^/api/' },
    ],
    sidebar: { '/': manualSidebar(), '/api/': apiSidebar() },
    outline: [2, 3],
    search: { provider: 'local' },
  },
  buildEnd: checkLinks,
});
