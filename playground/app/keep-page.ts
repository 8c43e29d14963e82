// Keeps a copy of each file that the page loads. With no server, `public/worker.js` serves those.
// A stored cache is of no use after a reload unless the page itself comes back.

async function keepPage(): Promise<void> {
  await navigator.serviceWorker.register('/worker.js');
  const cache = await caches.open('explorer');
  // A file that can't be fetched now keeps its last copy.
  const keep = (url: string): void => void cache.add(url).catch(() => undefined);
  keep('/');
  new PerformanceObserver((list) => {
    for (const { name, initiatorType } of list.getEntries() as PerformanceResourceTiming[])
      if (initiatorType !== 'fetch' && !name.startsWith(`${location.origin}/api/`)) keep(name);
  }).observe({ type: 'resource', buffered: true });
}

// Vite serves each source file by itself, which makes more than the usual 250.
performance.setResourceTimingBufferSize(5000);
keepPage().catch((error: unknown) => console.warn('The page will need its server to load.', error));
