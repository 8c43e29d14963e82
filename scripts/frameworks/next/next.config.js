export default {
  reactStrictMode: true,
  typescript: { tsconfigPath: 'tsconfig.next.json' },
  devIndicators: false,
  agentRules: false,
  // It would look for security advisories on the internet.
  experimental: { agentUpgrade: false },
};
