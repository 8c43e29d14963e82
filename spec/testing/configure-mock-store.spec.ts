import { configureMockStore } from 'epic-runtime/testing';
import type { Action, UnknownAction } from 'redux';
import { legacy_configureStore } from 'redux-mock-store';
import { thunk, type ThunkDispatch } from 'redux-thunk';
import { act } from '../support/fixtures';

describe.each([
  ['ours', configureMockStore],
  ['redux-mock-store', legacy_configureStore as unknown as typeof configureMockStore],
])('%s', (_, configure) => {
  it('logs actions and leaves the state alone', () => {
    const state = { todos: [] };
    const store = configure()(state);
    const action = act('a');
    expect(store.dispatch(action)).toBe(action);
    expect(store.getState()).toBe(state);
    const logged = store.getActions();
    store.clearActions();
    expect([logged, store.getActions()]).toEqual([[action], []]);
  });

  it('has {} as its state by default, or a function of the actions', () => {
    const store = configure<number>()((actions) => actions.length);
    store.dispatch(act('a'));
    expect([configure()().getState(), store.getState()]).toEqual([{}, 1]);
  });

  it('calls subscribers after each action, until they unsubscribe', () => {
    const store = configure()();
    const seen: number[] = [];
    const unsubscribe = store.subscribe(() => seen.push(store.getActions().length));
    store.dispatch(act('a'));
    unsubscribe();
    store.dispatch(act('b'));
    expect(seen).toEqual([1]);
  });

  it('runs middleware such as thunk', async () => {
    const store = configure<
      { next: string },
      UnknownAction,
      ThunkDispatch<{ next: string }, undefined, Action>
    >([thunk])({ next: 'b' });
    await store.dispatch(async (dispatch, getState) =>
      dispatch(act(await Promise.resolve(getState().next))),
    );
    expect(store.getActions()).toEqual([act('b')]);
  });

  it('keeps the logs of two stores apart', () => {
    const mockStore = configure();
    mockStore().dispatch(act('a'));
    expect(mockStore().getActions()).toEqual([]);
  });

  it("refuses what isn't an action", () => {
    expect(() => configure()().dispatch((() => 0) as never)).toThrow(
      /Actions must be plain objects/,
    );
    expect(() => configure()().dispatch({} as never)).toThrow(/undefined "type"/);
  });
});

it('has a replaceReducer that throws', () => {
  expect(() => configureMockStore()().replaceReducer(() => 0)).toThrow(/no reducer to replace/);
});
