import { createAction } from 'typesafe-actions';

/**
 * What epics and reducers hear when `followReset` has reset this tab because another one did. It
 * comes in place of the app's own sign-out, which might call the server a second time.
 */
export const resetElsewhere = /* @__PURE__ */ (() =>
  createAction('@@epic-runtime/resetElsewhere')())();
