import {
  clearNode,
  combine,
  createEvent,
  createNode,
  createStore,
  sample,
  withRegion,
} from 'effector';
import { at, byModule, upTo, type App, type CreateApp } from './contender';

export const createApp: CreateApp = ({ modules, idleSlices = 0 }) => {
  const region = createNode();
  return withRegion(region, (): App => {
    const asks = upTo(modules).map(() => createEvent());
    const stores = upTo(modules + idleSlices).map((n) => {
      const store = createStore({ answers: 0 });
      if (n < modules) {
        const answer = createEvent();
        sample({ clock: at(asks, n), target: answer });
        store.on(answer, ({ answers }) => ({ answers: answers + 1 }));
      }
      return store;
    });
    const whole = combine(byModule(stores.length, (n) => at(stores, n)));
    const ignored = createEvent();
    let seen = whole.getState();
    whole.watch((state) => (seen = state));

    return {
      ask: (module) => at(asks, module)(),
      ignore: () => ignored(),
      seen: () => seen,
      watch: (module, listener) => void at(stores, module).updates.watch(listener),
      dispose: () => clearNode(region),
    };
  });
};
