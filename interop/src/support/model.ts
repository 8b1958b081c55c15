import { randomUUID } from 'node:crypto';
import { request as post, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { listen, type Service } from './service.js';

const PAUSE = 'PAUSE';

/** An answer that stops halfway until it is released. */
export interface HeldAnswer {
  question: string;
  firstHalf: string;
  whole: string;
  release(): void;
}

/** The scripted model, behind a relay that can hold an answer for as long as a test needs. */
export interface Model extends Service {
  hold(): HeldAnswer;
}

export async function relayTo(scriptedModel: string): Promise<Model> {
  const gates = new Map<string, Promise<void>>();

  const service = await listen(async (request, response) => {
    const body = await text(request);
    const gate = [...gates].findLast(([key]) => body.includes(key))?.[1];
    const answer = await new Promise<IncomingMessage>((resolve, reject) => {
      const headers = { 'content-type': 'application/json' };
      post(scriptedModel + request.url, { method: 'POST', headers }, resolve).on('error', reject).end(body);
    });
    response.writeHead(answer.statusCode ?? 502, { 'content-type': answer.headers['content-type'] });
    let unsent = '';
    for await (const piece of answer.setEncoding('utf8')) {
      const events = (unsent + String(piece)).split(/(?<=\n\n)/);
      unsent = events.at(-1)?.endsWith('\n\n') ? '' : (events.pop() ?? '');
      for (const event of events) {
        if (event.includes(PAUSE)) await gate;
        response.write(event);
      }
    }
    response.end(unsent);
  });

  return {
    ...service,
    hold() {
      const key = randomUUID();
      let release = (): void => {};
      gates.set(key, new Promise((resolve) => (release = resolve)));
      const firstHalf = `Answer ${key} goes on until it has to`;
      const whole = `${firstHalf} ${PAUSE} and then it ends. 🗼`;
      return { question: `echo ${whole}`, firstHalf, whole, release };
    },
  };
}
