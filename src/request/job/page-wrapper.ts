import { key } from '../../kernel/key.js';

/** One read of a paged list. It yields the cursor of each page, takes that page, and returns the list. */
export type PageSteps = Generator<unknown, object, unknown>;
export type IdOf = (item: unknown) => unknown;

/** Stands between a paged query's work and its reads. The sweep makes pages of its placeholders there. */
export const PAGE_WRAPPER =
  /* @__PURE__ */ key<(query: string, idOf: IdOf, walk: (idOf: IdOf) => PageSteps) => PageSteps>(
    'pageWrapper',
  );
