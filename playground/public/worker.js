/* global self, caches */
// While the server is away, this serves the copies that app/keep-page.ts has made.
self.addEventListener('fetch', (event) => {
  const { request } = event;
  if (new URL(request.url).pathname.startsWith('/api/')) return;
  const copy = () =>
    caches.match(request.mode === 'navigate' ? '/' : request, { ignoreVary: true });
  event.respondWith(fetch(request).catch(async () => (await copy()) ?? Response.error()));
});
