import { runNode } from '../support/run-node';

it('renders 200 concurrent requests with nothing crossing, and the process exits by itself', async () => {
  const { stdout } = await runNode(['spec/runtime/programs/render-on-server.ts']);
  expect(JSON.parse(stdout)).toEqual(
    Array.from({ length: 200 }, (_, id) => [`/user/${id}`, `/user/${id}/posts`]),
  );
});

it('leaves no failed work as an unhandled rejection', async () => {
  const { stdout, stderr } = await runNode(['spec/runtime/programs/reject-late.ts']);
  expect([stdout.trim().split('\n').sort(), stderr]).toEqual([['nothing', 'time-out'], '']);
});
