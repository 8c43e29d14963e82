import { key } from '../../kernel/key.js';

/**
 * One read of a paged list. It yields each page's cursor, is given that page, and returns the list.
 */
export type PageSteps = Generator<unknown, object, unknown>;
export type IdOf = (item: unknown) => unknown;

/**
 * The key of a hook that wraps each read of a paged query. The testing entry point's sweep uses the
 * hook to turn its placeholder results into pages.
 */
export const PAGE_WRAPPER =
  /* @__PURE__ */ key<(query: string, idOf: IdOf, walk: (idOf: IdOf) => PageSteps) => PageSteps>(
    'pageWrapper',
  );
