import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './App';
import { createStores } from './create-stores';

const stores = await createStores();

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <App stores={stores} />
  </StrictMode>,
);
