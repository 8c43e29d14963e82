import assert from 'node:assert/strict';
import { it } from 'node:test';
import { runInThisContext } from 'node:vm';
import type { Build } from './load-build.mjs';
import { list } from './set-up.mjs';

export function checkCore(own: Build, other: Build): void {
  void it("runs the other's request, and keeps its status", async () => {
    assert.notEqual(own.createRuntime, other.createRuntime);
    const double = other.defineRequest({
      name: 'double',
      work: (n: number) => Promise.resolve(2 * n),
    });
    const runtime = own.createRuntime({ modules: [double] });
    const answers = Promise.all([runtime.request(double, 1), runtime.request(double, 2)]);
    assert.equal(runtime.getState().double.status, 'pending');
    assert.deepEqual([await answers, runtime.getState().double.status], [[2, 4], 'success']);
  });

  void it("takes two of the other's modules for one, if Vite has run their file twice", () => {
    const copies = ['', '?t=1'].map((query) => {
      const filename = `http://localhost/todos.ts${query}`;
      const call = runInThisContext('(define) => define()', { filename }) as <Made>(
        define: () => Made,
      ) => Made;
      return call(() => list(other, 'todos'));
    });
    assert.deepEqual(own.createRuntime({ modules: copies }).getState(), { todos: [] });
  });

  void it("sweeps a method that is called on the other's service", async () => {
    const [api, self] = [own.anyService('api'), other.anyService('self')];
    const load = own.defineRequest({
      name: 'load',
      work: () => api.load?.call(self) as Promise<unknown>,
    });
    const calls = new Set<string>();
    await other.sweepRuntime({
      modules: [load],
      actions: [load.request()],
      answer: ({ name }) => calls.add(name).size,
    });
    assert.deepEqual([...calls], ['api.load']);
  });
}
