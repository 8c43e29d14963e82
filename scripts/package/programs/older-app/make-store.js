const { applyMiddleware, createStore } = require('redux');
const { createEpicMiddleware } = require('redux-observable');
const types = require('./action-types');
const { rootEpic } = require('./epics');

function reducer(state = { isLoading: false, isCounting: false }, { type }) {
  if (type === types.LOAD) return { ...state, isLoading: true };
  if (type === 'notes/loaded') return { ...state, isLoading: false };
  if (type === types.COUNT) return { ...state, isCounting: true };
  if (type === 'notes/counted' || type === 'notes/failed') return { ...state, isCounting: false };
  return state;
}

exports.makeStore = (dependencies) => {
  const epics = createEpicMiddleware({ dependencies });
  const store = createStore(reducer, applyMiddleware(epics));
  epics.run(rootEpic);
  return store;
};
