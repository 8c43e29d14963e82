import path from 'node:path';
import process from 'node:process';

const cacheComponents = Boolean(process.env.CACHE_COMPONENTS);

export default {
  cacheComponents,
  partialPrefetching: cacheComponents,
  reactStrictMode: true,
  // The app with cacheComponents has every sample, so one type check is enough.
  typescript: { tsconfigPath: 'tsconfig.next.json', ignoreBuildErrors: !cacheComponents },
  // The apps share the node_modules above them.
  outputFileTracingRoot: path.resolve('..'),
  devIndicators: false,
  agentRules: false,
  // It would look for security advisories on the internet.
  experimental: { agentUpgrade: false },
};
