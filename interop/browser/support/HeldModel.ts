import { expect } from '@playwright/test';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

/** One streamed completion, which goes only as far as the test takes it. */
export class Answer {
  /** Whether the agent has hung up. */
  abandoned = false;

  constructor(private readonly response: ServerResponse) {
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.on('close', () => (this.abandoned = !response.writableEnded));
  }

  say(text: string) {
    for (const word of text.split(/(?= )/)) this.send({ content: word }, null);
  }

  finish(text: string) {
    this.say(text);
    this.send({}, 'stop');
    this.response.end('data: [DONE]\n\n');
  }

  private send(delta: { content?: string }, reason: 'stop' | null) {
    const choices = [{ index: 0, delta: { role: 'assistant', ...delta }, finish_reason: reason }];
    const chunk = {
      id: 'held',
      object: 'chat.completion.chunk',
      created: 1,
      model: 'held',
      choices,
    };
    this.response.write(`data: ${JSON.stringify(chunk)}\n\n`);
  }
}

/** An OpenAI-compatible endpoint. With it, "in mid-answer" does not depend on timing. */
export class HeldModel {
  private readonly waiting: Answer[] = [];
  private readonly server = createServer((request, response) => {
    request.resume().on('end', () => this.waiting.push(new Answer(response)));
  });

  /** Gives the base URL. */
  async start(): Promise<string> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${String((this.server.address() as AddressInfo).port)}/v1`;
  }

  /** Waits for the agent to ask. */
  async next(): Promise<Answer> {
    await expect.poll(() => this.waiting.length, 'requests to the model').toBe(1);
    return this.waiting.pop() as Answer;
  }

  stop() {
    this.server.close();
    this.server.closeAllConnections();
  }
}
