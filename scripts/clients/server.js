// One server for all the clients. tRPC's and GraphQL's own servers answer those two protocols.
import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { TRPCError } from '@trpc/server';
import { nodeHTTPRequestHandler } from '@trpc/server/adapters/node-http';
import { buildSchema, graphql, GraphQLError } from 'graphql';
import { router } from './router.js';

const TRPC_CODES = {
  400: 'BAD_REQUEST',
  401: 'UNAUTHORIZED',
  403: 'FORBIDDEN',
  429: 'TOO_MANY_REQUESTS',
  503: 'SERVICE_UNAVAILABLE',
};
const GRAPHQL_CODES = { 400: 'BAD_USER_INPUT', 401: 'UNAUTHENTICATED', 403: 'FORBIDDEN' };
const schema = buildSchema(`
  type Query { comments: [String] }
  type Mutation { addComment(id: ID!, text: String!): String }
`);

function send(response, status, body, type = 'application/json') {
  response.writeHead(status, { 'Content-Type': type }).end(JSON.stringify(body));
}

/** Each answers one call. If the fault has a `status`, it fails as that protocol does for that status. */
const PROTOCOLS = {
  async '/comments'(request, response, save, { status }) {
    const { text } = await json(request);
    if (status) return send(response, status, { message: 'No' });
    const id = /^"(.+)"$/.exec(request.headers['idempotency-key'])?.[1];
    send(response, 200, { text: save({ id, text }) });
  },

  // As PostgREST, which serves Supabase's tables.
  async '/rest/v1/comments'(request, response, save, { status }) {
    const row = await json(request);
    if (status) return send(response, status, { code: 'P0001', message: 'No' });
    const isKnown = server.saved.has(row.id);
    if (isKnown && !request.headers.prefer?.includes('resolution=ignore-duplicates'))
      return send(response, 409, { code: '23505', message: 'Duplicate key' });
    save(row);
    response.writeHead(201).end();
  },

  '/trpc/addComment'(req, res, save, { status }) {
    const fail = () => {
      const code = TRPC_CODES[status];
      throw code ? new TRPCError({ code }) : new Error('A bug in the procedure');
    };
    const createContext = () => ({ save: status ? fail : save });
    return nodeHTTPRequestHandler({ req, res, router, path: 'addComment', createContext });
  },

  async '/graphql'(request, response, save, { status, graphqlStatus = 200 }) {
    const { query: source, variables: variableValues } = await json(request);
    const fail = () => {
      throw new GraphQLError('No', { extensions: { code: GRAPHQL_CODES[status] } });
    };
    const rootValue = { addComment: status ? fail : save };
    const result = await graphql({ schema, source, variableValues, rootValue });
    const type = graphqlStatus === 200 ? undefined : 'application/graphql-response+json';
    send(response, graphqlStatus, result, type);
  },
};

const http = createServer((request, response) => {
  const fault = server.faults.shift() ?? {};
  if (fault.retryAfter) response.setHeader('Retry-After', fault.retryAfter);
  // So that no client is left with a connection that `stop` has closed.
  response.setHeader('Connection', 'close');
  if (fault.hangs) return void server.events.emit('hanging', response);
  if (fault.proxyStatus) {
    request.resume();
    return void response.writeHead(fault.proxyStatus).end(fault.page);
  }
  const save = ({ id, text }) => {
    if (!id) throw new Error('The write has no id, or its Idempotency-Key is not quoted.');
    server.saved.set(id, text);
    if (fault.losesAnswer) request.socket.resetAndDestroy();
    return text;
  };
  void PROTOCOLS[request.url.split('?')[0]](request, response, save, fault);
});

let port = 0;

export const server = {
  /** What goes wrong with each of the next calls. */
  faults: [],
  /** The comments, by their ids. */
  saved: new Map(),
  events: new EventEmitter(),
  async start() {
    if (!http.listening) await once(http.listen(port, '127.0.0.1'), 'listening');
    port = http.address().port;
    return `http://127.0.0.1:${port}`;
  },
  async stop() {
    http.close().closeAllConnections();
    await once(http, 'close');
  },
};
