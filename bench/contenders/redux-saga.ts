import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import createSagaMiddleware from 'redux-saga';
import { all, put, takeEvery } from 'redux-saga/effects';
import { byModule, upTo, type CreateApp } from './contender';
import { reduxApp, switchReducer } from './redux-app';

export const createApp: CreateApp = ({ modules, idleSlices = 0 }) => {
  const sagas = createSagaMiddleware();
  const reducer = combineReducers(byModule(modules + idleSlices, switchReducer));
  const store = legacy_createStore(reducer, applyMiddleware(sagas));
  const task = sagas.run(function* root() {
    yield all(
      upTo(modules).map((n) => {
        const answer = `m${n}/answer`;
        return takeEvery(`m${n}/ask`, function* answering() {
          yield put({ type: answer });
        });
      }),
    );
  });
  return reduxApp(store, modules, () => task.cancel());
};
