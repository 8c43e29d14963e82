import { createAction } from 'typesafe-actions';

/**
 * Creates the action that epics and reducers hear when `followReset` resets this tab because
 * another tab was reset. The action comes in place of the app's own sign-out action, which might
 * call the server a second time.
 */
export const resetElsewhere = /* @__PURE__ */ (() =>
  createAction('@@epic-runtime/resetElsewhere')())();
