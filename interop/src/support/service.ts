import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const AIT = fileURLToPath(new URL('../../../bin/ait', import.meta.url));
const JS_AGENT = fileURLToPath(new URL('js-agent.js', import.meta.url));

/** Something that listens on 127.0.0.1. */
export interface Service {
  url: string;
  close(): Promise<void>;
}

/** Starts a `bin/ait` command on a free port, without the keys of any real service. */
export const ait = (...args: string[]): Promise<Service> => launch(AIT, ...args, '--port', '0');

/** Starts the agent of `js-agent.ts`. The SDK handles a refused append late, which Node would take for fatal. */
export const javaScriptAgent = (server: string, modelUrl: string): Promise<Service> =>
  launch(process.execPath, '--unhandled-rejections=none', '--no-warnings', JS_AGENT, server, modelUrl);

async function launch(command: string, ...args: string[]): Promise<Service> {
  const child = spawn(command, args, {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, ABLY_API_KEY: undefined, OPENAI_API_KEY: 'scripted' },
  });
  const exit = once(child, 'exit');
  for await (const line of createInterface(child.stdout)) {
    const url = /^listening on (\S+)/.exec(line)?.[1];
    if (url) {
      child.stdout.resume();
      return {
        url,
        close: async () => {
          child.kill();
          await exit;
        },
      };
    }
  }
  throw new Error(`${command} ${args.join(' ')} ended before it listened`);
}

/** Starts an HTTP server in this process. A handler that fails loses its connection. */
export async function listen(
  handle: (request: IncomingMessage, response: ServerResponse) => Promise<void>,
): Promise<Service> {
  const server = createServer((request, response) => {
    handle(request, response).catch(() => response.socket?.destroySoon());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: async () => {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
