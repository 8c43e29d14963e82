import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './App';
import { createStores } from './create-stores';
import { keepFocus } from './keep-focus';

const stores = await createStores();
const root = document.getElementById('root') as HTMLElement;

keepFocus(root);
createRoot(root).render(
  <StrictMode>
    <App stores={stores} />
  </StrictMode>,
);
