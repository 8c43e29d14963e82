/** @jest-environment jsdom */
import { fireEvent } from '@testing-library/react';
import { composeRuntimes, createRuntime, defineRequest } from 'epic-runtime';
import { useRequest } from 'epic-runtime/react';
import { useLayoutEffect, useState } from 'react';
import { act, collectTypes, counter } from '../support/fixtures';
import { tableSizes } from '../support/internals';
import { expectNoWarnings, failureOf, settle, setUp } from './set-up';

expectNoWarnings();

let calls: { signal: AbortSignal; finish: (text: string) => void; fail: (error: Error) => void }[];
let sends: ReturnType<typeof useRemove>[0][];
beforeEach(() => {
  calls = [];
  sends = [];
});

const remove = defineRequest({
  name: 'remove',
  key: (id: string) => id,
  work: (_: string, { signal }) =>
    new Promise<string>((finish, fail) => calls.push({ signal, finish, fail })),
});

const useRemove = (id?: string) => useRequest(remove, id);

function Row({ id }: { id?: string }) {
  const [send, { status, error }] = useRemove(id);
  useLayoutEffect(() => void sends.push(send));
  return `${error?.message ?? status} `;
}

/** Sends as the last row that rendered would, and waits for React but not for the ending. */
async function send(...given: Parameters<(typeof sends)[0]>) {
  let ending!: Promise<string>;
  await settle(() => void (ending = sends.at(-1)!(...given)));
  return { ending };
}

async function showRow(runtime = createRuntime({ modules: [], resetOn: ['signedOut'] })) {
  const view = setUp(runtime);
  await view.show(<Row />);
  return { ...view, runtime };
}

describe('useRequest', () => {
  it('shows the status, resolves with the result, and keeps its function', async () => {
    const { container } = await showRow();
    const shown = [container.textContent];
    const { ending } = await send('a');
    shown.push(container.textContent);
    await settle(() => calls[0]!.finish('gone'));
    expect([...shown, container.textContent]).toEqual(['idle ', 'pending ', 'success ']);
    expect([await ending, new Set(sends).size]).toEqual(['gone', 1]);
  });

  it('lets a write finish after its menu has closed, and then releases the request', async () => {
    function Item({ close }: { close: () => void }) {
      const [removeIt] = useRequest(remove);
      return <button onClick={() => (void removeIt('a'), close())} />;
    }
    function Menu() {
      const [open, setOpen] = useState(true);
      return open && <Item close={() => setOpen(false)} />;
    }
    const runtime = createRuntime({ modules: [] });
    const { show, getByRole, container } = setUp(runtime);
    await show(<Row />);
    await show(null);
    const types = collectTypes(runtime.action$);
    const released = tableSizes(runtime);

    await show(<Menu />);
    await settle(() => fireEvent.click(getByRole('button')));
    expect([container.innerHTML, calls[0]!.signal.aborted]).toEqual(['', false]);
    await settle(() => calls[0]!.finish('gone'));
    expect([types, tableSizes(runtime)]).toEqual([['remove/request', 'remove/success'], released]);
  });

  it('still sends once its component has gone, as from a debounce or an undo toast', async () => {
    const { show } = await showRow();
    await show(null);
    const { ending } = await send('a');
    calls[0]!.finish('gone');
    expect(await ending).toBe('gone');
  });

  it('shows a write that an earlier component began', async () => {
    const { show, container } = await showRow();
    await send('a');
    await show(null);
    await show(<Row id="a" />);
    expect(container.textContent).toBe('pending ');
  });

  it('rejects with what the work threw, and has handled that for a caller who ignores it', async () => {
    const { container } = await showRow();
    const handled = jest.spyOn(Promise.prototype, 'catch');
    const { ending } = await send('a');
    expect(handled.mock.contexts).toContain(ending);
    await settle(() => calls[0]!.fail(new Error('Locked')));
    expect(container.textContent).toBe('Locked ');
    await expect(ending).rejects.toMatchObject({ message: 'Locked' });
  });

  it('gives each key its own status', async () => {
    const { show, container } = setUp();
    await show(['a', 'b', 'constructor'].map((id) => <Row key={id} id={id} />));
    await send('a');
    await send('b');
    await settle(() => calls[1]!.fail(new Error('Locked')));
    expect(container.textContent).toBe('pending Locked idle ');
  });

  it("doesn't render a row for another key's request", async () => {
    const { show } = setUp(undefined, { strict: false });
    await show(<Row id="a" />);
    await send('b');
    expect(sends).toHaveLength(1);
  });

  it.each(['signal', 'cancel', 'reset', 'dispose'] as const)('is aborted by %s', async (how) => {
    const { runtime, show } = await showRow();
    const controller = new AbortController();
    const { ending } = await send('a', { signal: controller.signal });
    await show(null);
    await settle(
      {
        signal: () => controller.abort(),
        cancel: () => runtime.dispatch(remove.cancel()),
        reset: () => runtime.dispatch(act('signedOut')),
        dispose: runtime.dispose,
      }[how],
    );
    await expect(ending).rejects.toMatchObject({ name: 'AbortError' });
    expect(calls[0]!.signal.aborted).toBe(true);
  });

  it('rejects, and never throws, once the runtime is disposed', async () => {
    const { runtime } = await showRow();
    runtime.dispose();
    await expect((await send('a')).ending).rejects.toThrow('disposed');
  });

  it('says what is wrong with its arguments', () => {
    const plain = defineRequest({ name: 'plain', work: () => 1 });
    function Wrong({ given }: { given: unknown[] }) {
      return useRequest(given[0] as typeof remove, given[1] as string)[1].status;
    }
    const failure = (...given: unknown[]) =>
      failureOf(() => setUp().rerender(<Wrong given={given} />));
    expect(failure(undefined)).toContain('useRequest');
    expect(failure(counter('count', 'a'))).toContain('the module "count" isn\'t that');
    expect(failure(plain, 1)).toContain('"plain" has no key option');
    expect(failure(remove, { id: 1 })).toContain('a string or a number, but got { id }');
    expect(failureOf(() => setUp(composeRuntimes({})).rerender(<Row />))).toContain(
      'useRequest needs a runtime',
    );
  });
});
