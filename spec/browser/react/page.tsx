// A page that opens in a ViewTransition, in the font that the address names. A child of it dispatches
// from a layout effect.
import {
  createEffect,
  createRuntime,
  defineModule,
  defineReducer,
  defineRequest,
} from 'epic-runtime';
import { useEffectListener, useModule } from 'epic-runtime/react';
import {
  startTransition,
  useInsertionEffect,
  useLayoutEffect,
  useState,
  ViewTransition,
} from 'react';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';

const toast = createEffect('toast')<string>();
const load = defineRequest({ name: 'load', work: () => Promise.resolve('loaded') });
const log = defineModule({
  name: 'log',
  requires: [load],
  reducer: defineReducer('')
    .handleAction('opened', (text) => `${text}opened `)
    .handleAction(load.success, (text, { payload }) => text + payload),
});
const runtime = createRuntime({ modules: [] });

function Child() {
  useInsertionEffect(() => queueMicrotask(() => (document.title = 'held back')), []);
  useLayoutEffect(() => {
    document.body.dataset.layout = document.title || 'at once';
    runtime.dispatch({ type: 'opened' });
    runtime.dispatch(toast('toasted'));
    runtime.dispatch(load.request());
  }, []);
  return null;
}

function Page() {
  const [notice, setNotice] = useState('');
  useEffectListener(toast, ({ payload }) => setNotice((text) => text + payload));
  return (
    <p style={{ fontFamily: location.hash.slice(1) }}>
      Page: {useModule(log)} {notice}
      <Child />
    </p>
  );
}

function App() {
  const [isOpen, setOpen] = useState(false);
  return isOpen ? (
    <ViewTransition>
      <Page />
    </ViewTransition>
  ) : (
    <button onClick={() => startTransition(() => setOpen(true))}>Open</button>
  );
}

createRoot(document.querySelector('main')!).render(
  <Provider store={runtime}>
    <App />
  </Provider>,
);
