import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const TARGET = fileURLToPath(new URL('../../driver/target/', import.meta.url));

interface Reply {
  id: number;
  result?: unknown;
  error?: string;
}

/** The Java process of `interop/driver`, which runs our codec, clients and scripted model. */
export class Driver {
  readonly #process = spawn(
    'java',
    [
      '-XX:TieredStopAtLevel=1',
      '-XX:+UseSerialGC',
      '-cp',
      `${TARGET}classes${delimiter}${readFileSync(`${TARGET}classpath`, 'utf8')}`,
      'dev.aitransport.interop.Driver',
    ],
    { stdio: ['pipe', 'pipe', 'inherit'] },
  );
  readonly #exit = once(this.#process, 'exit');
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  #lastId = 0;

  constructor() {
    createInterface(this.#process.stdout).on('line', (line) => {
      const reply = JSON.parse(line) as Reply;
      this.#waiting.get(reply.id)?.(reply);
      this.#waiting.delete(reply.id);
    });
    this.#process.on('exit', (code) => {
      for (const [id, settle] of this.#waiting) settle({ id, error: `the driver exited with ${code}` });
    });
  }

  async call<T = void>(op: string, args: object = {}): Promise<T> {
    const id = ++this.#lastId;
    const reply = await new Promise<Reply>((resolve) => {
      this.#waiting.set(id, resolve);
      this.#process.stdin.write(`${JSON.stringify({ ...args, id, op })}\n`);
    });
    if (reply.error !== undefined) throw new Error(`${op}: ${reply.error}`);
    return reply.result as T;
  }

  async close(): Promise<void> {
    this.#process.stdin.end();
    await this.#exit;
  }
}
