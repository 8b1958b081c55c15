// Runs the three parts of the example. When one of them stops, so do the others.
import { spawn } from 'node:child_process';
import console from 'node:console';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import process from 'node:process';
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import { createServer as createVite } from 'vite';

const USAGE = `Usage: examples/web/run [OPTION...]
  --port N         The page's port; 0 takes a free one. Default: 5173.
  --codec NAME     langchain4j (default), spring-ai or vercel-wire.
  --model-url URL  An OpenAI-compatible base URL. Default: a scripted model.
  --model NAME     The model to ask there.
  --key KEY        The local server's key, as app.name:secret. Default: a random one.`;
const AIT = '../../bin/ait';

/** @type {import('node:child_process').ChildProcess[]} */
const children = [];
let stopping = false;

/**
 * Stops the agent before the server, so that it can still end its runs.
 * @param {number} status
 * @param {unknown} [problem]
 */
async function stop(status, problem) {
  if (stopping) return;
  stopping = true;
  if (problem) console.error(problem instanceof Error ? problem.message : problem);
  for (const child of children.toReversed()) {
    if (child.exitCode === null && child.signalCode === null && child.pid !== undefined) {
      process.kill(-child.pid, 'SIGTERM');
      await once(child, 'exit');
    }
  }
  process.exit(status);
}

/**
 * Starts a command in a process group of its own, which Ctrl-C reaches only through `stop`.
 * @param {string} command
 * @param {string[]} options
 * @returns {Promise<string>} the address that it listens on
 */
function startAit(command, options) {
  const child = spawn(AIT, [command, '--port', '0', ...options], {
    stdio: ['ignore', 'pipe', 'inherit'],
    detached: true,
  });
  children.push(child);
  child.on('error', (error) => void stop(1, error));
  child.on('exit', (status) => void stop(status || 1, `"ait ${command}" stopped.`));
  return new Promise((resolve) => {
    createInterface(child.stdout).on('line', (line) => {
      const address = /^listening on (\S+)/.exec(line)?.[1];
      if (address) resolve(address);
      else console.error(line);
    });
  });
}

function readOptions() {
  const { values } = parseArgs({
    options: {
      port: { type: 'string', default: '5173' },
      codec: { type: 'string', default: 'langchain4j' },
      'model-url': { type: 'string' },
      model: { type: 'string' },
      key: { type: 'string', default: `local.key:${randomUUID()}` },
      help: { type: 'boolean' },
    },
  });
  const { port, key, help, ...forAgent } = values;
  if (!/^\d+$/.test(port) || Number(port) > 65535) {
    throw new Error(`--port must be from 0 to 65535, but is ${port}`);
  }
  const agentOptions = Object.entries(forAgent).map(([name, value]) => `--${name}=${value}`);
  return { port: Number(port), key, help, agentOptions };
}

async function main() {
  const { port, key, help, agentOptions } = readOptions();
  if (help) {
    console.log(USAGE);
    return;
  }
  // The page's port comes first: if it is taken, nothing else needs to start.
  const page = createHttpServer().listen(port, '127.0.0.1');
  await once(page, 'listening').catch((/** @type {unknown} */ error) => {
    const taken = error instanceof Error && 'code' in error && error.code === 'EADDRINUSE';
    throw taken ? new Error(`Port ${String(port)} is taken; choose another with --port.`) : error;
  });

  // This hides a real key in the environment, whose tokens would be good on Ably's service.
  process.env.ABLY_API_KEY = key;
  const ably = await startAit('serve', [`--key=${key}`]);
  const agent = await startAit('agent', ['--ably', ably, ...agentOptions]);
  console.error(`The local server is on ${ably}, and the agent on ${agent}`);

  process.env.VITE_LOCAL_ABLY = ably;
  const vite = await createVite({
    logLevel: 'warn',
    server: { middlewareMode: true, ws: { server: page }, proxy: { '/api': agent } },
  });
  page.on('request', vite.middlewares);
  const address = /** @type {import('node:net').AddressInfo} */ (page.address());
  console.log(`Open http://127.0.0.1:${String(address.port)} (Ctrl-C stops everything)`);
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => void stop(0));
process.on('uncaughtException', (error) => void stop(1, error));
await main().catch((/** @type {unknown} */ error) => stop(2, error));
