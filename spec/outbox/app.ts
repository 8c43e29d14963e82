import { defineModule, defineReducer, defineRequest, type WorkContext } from 'epic-runtime';
import { defineOutbox, type OutboxOptions } from 'epic-runtime/persist';

interface Server {
  readonly work: (input: unknown, context: WorkContext) => Promise<unknown>;
}

/** An app whose notes show at once, are marked once they are saved, and are taken back otherwise. */
export function defineApp(
  server: Server,
  options: Partial<OutboxOptions> = {},
  more: { condition?: () => boolean } = {},
) {
  const send = defineRequest({
    name: 'send',
    key: String,
    ...more,
    work: (text: string, context) => server.work(text, context),
  });
  const erase = defineRequest({ name: 'erase', work: server.work });
  const notes = defineModule({
    name: 'notes',
    reducer: defineReducer<string[]>([])
      .handleAction(send.request, (all, { payload }) => [...all, `${payload}?`])
      .handleAction(send.success, (all, { meta }) =>
        all.map((note) => (note === `${meta.input}?` ? meta.input : note)),
      )
      .handleAction([send.failure, send.aborted], (all, { meta }) =>
        all.filter((note) => note !== `${meta.input}?`),
      ),
  });
  return { send, erase, notes, outbox: defineOutbox({ ...options, requests: [send, erase] }) };
}

export type App = ReturnType<typeof defineApp>;
