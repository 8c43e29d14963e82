import { defineModule, defineReducer } from 'epic-runtime';
import { createAction } from 'typesafe-actions';

export const saved = createAction('saved')();

export const drafts = defineModule({
  name: 'drafts',
  reducer: defineReducer([]).handleAction(saved, (_, { payload }) => payload),
});
