import {
  configureStore,
  createAction,
  createListenerMiddleware,
  createSlice,
} from '@reduxjs/toolkit';
import { byModule, type CreateApp } from './contender';
import { reduxApp } from './redux-app';

export const createApp: CreateApp = ({ modules, idleSlices = 0 }) => {
  const listeners = createListenerMiddleware();
  const reducer = byModule(modules + idleSlices, (n) => {
    const slice = createSlice({
      name: `m${n}`,
      initialState: { answers: 0 },
      reducers: { answer: (state) => void (state.answers += 1) },
    });
    if (n < modules) {
      listeners.startListening({
        actionCreator: createAction(`m${n}/ask`),
        effect: (_, api) => void api.dispatch(slice.actions.answer()),
      });
    }
    return slice.reducer;
  });
  const store = configureStore({
    reducer,
    middleware: (defaults) => defaults().prepend(listeners.middleware),
  });
  return reduxApp(store, modules, listeners.clearListeners);
};
