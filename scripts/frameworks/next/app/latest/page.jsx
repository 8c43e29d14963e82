// With no params to await, only the `io()` in loadSlices lets this page build under cacheComponents.
import { Suspense } from 'react';
import { Post } from '../[id]/Post';
import { loadSlices } from '../load-slices';
import { LATEST } from './latest';

async function Latest() {
  return <Post id={LATEST} slices={await loadSlices(LATEST)} />;
}

export default function Page() {
  return (
    <Suspense>
      <Latest />
    </Suspense>
  );
}
