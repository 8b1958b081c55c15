import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export const RUN = fileURLToPath(new URL('../../../examples/web/run', import.meta.url));

export interface Example {
  url: string;
  /** The secret half of the API key that its server and its agent share. */
  secret: string;
  /** What it has written to standard error. */
  log: () => string;
  /** Presses Ctrl-C, and gives the exit status. */
  stop: () => Promise<number | null>;
}

/** Starts the example with its one command, as a user does. */
export async function startExample(...options: string[]): Promise<Example> {
  const secret = randomUUID();
  const child = spawn(RUN, ['--port=0', `--key=test.key:${secret}`, ...options], {
    env: { ...process.env, OPENAI_API_KEY: 'unused' },
  });
  const closed = once(child, 'close');
  let log = '';
  child.stderr.on('data', (text: Buffer) => (log += text.toString()));

  async function stop() {
    child.kill('SIGINT');
    await closed;
    return child.exitCode;
  }

  for await (const line of createInterface(child.stdout)) {
    const url = /^Open (\S+)/.exec(line)?.[1];
    if (url) return { url, secret, log: () => log, stop };
  }
  await closed;
  throw new Error(`The example did not start:\n${log}`);
}
