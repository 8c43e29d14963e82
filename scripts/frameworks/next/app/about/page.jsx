// It depends on no request, so it suspends during the build.
'use client';
import { useSuspenseQuery } from 'epic-runtime/react';
import { Suspense } from 'react';
import { summary } from '../../summary';

function About() {
  return <p>{useSuspenseQuery(summary, 'us')}</p>;
}

export default function Page() {
  return (
    <Suspense>
      <About />
    </Suspense>
  );
}
