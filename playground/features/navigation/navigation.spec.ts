import { expectEpic } from 'epic-runtime/testing';
import { restored, route } from './navigation';
import { pathOf, routeOf } from './route';

it("follows the browser's back and forward", () => {
  expectEpic(route, {
    dependencies: ({ hot }) => ({ traversed$: hot('-a-b', { a: '/scan', b: '/package/rxjs' }) }),
    expected: [
      '-a-b',
      { a: restored({ page: 'scan' }), b: restored({ page: 'package', name: 'rxjs' }) },
    ],
  });
});

it('reads a scoped name back from its path, however that is written', () => {
  const scoped = { page: 'package', name: '@reduxjs/toolkit' } as const;
  expect([routeOf(pathOf(scoped)), routeOf('/package/@reduxjs/toolkit')]).toEqual([scoped, scoped]);
});

it.each(['/nowhere', '/package/', '/package/%'])('has no page at %s', (path) => {
  expect(routeOf(path)).toEqual({ page: 'missing' });
});
