import { initTRPC } from '@trpc/server';

const trpc = initTRPC.create();

export const router = trpc.router({
  addComment: trpc.procedure
    .input((input) => /** @type {{ id: string, text: string }} */ (input))
    .mutation(({ input, ctx }) => ctx.save(input)),
});

/** @typedef {typeof router} AppRouter */
