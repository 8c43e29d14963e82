// Bundlers replace `process.env.NODE_ENV` with a string. It is all that the library reads of Node.
declare namespace NodeJS {
  interface Process {
    env: ProcessEnv;
  }
  interface ProcessEnv {
    NODE_ENV?: string;
  }
}
// eslint-disable-next-line no-var -- only `var` merges with Node's own declaration
declare var process: NodeJS.Process;
