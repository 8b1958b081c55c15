// Whole runs, from an agent to a reader, as in `Scenarios` and `Load` of `benchmarks`.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Invocation } from '@ably/ai-transport';
import { createAgentSession, createClientSession, createUIMessageCodec } from '@ably/ai-transport/vercel';
import type { UIMessageChunk } from 'ai';
import { textOf, userMessage } from '../support/messages.js';
import { MemoryChannel } from './channel.js';
import { median } from './reading.js';

const TOKEN: UIMessageChunk = { type: 'text-delta', id: 't', delta: 'sky ' };
const TEXT_START: UIMessageChunk = { type: 'text-start', id: 't' };
const TEXT_END: UIMessageChunk = { type: 'text-end', id: 't' };

/** Asks a question, and returns once an attached agent has found it. */
async function ask(channel: MemoryChannel, onTokens: (shown: number) => void) {
  const reader = createClientSession({ client: channel.client('user'), channelName: channel.name });
  const agent = createAgentSession({ client: channel.client('agent'), channelName: channel.name });
  await Promise.all([reader.connect(), agent.connect()]);
  reader.view.on('update', () => onTokens(textOf(reader.view.getMessages()[1]?.message).length / 4));
  const sent = await reader.view.send(createUIMessageCodec().createUserMessage(userMessage('Hi')));
  const run = agent.createRun(Invocation.fromJSON(sent.toInvocation().toJSON()));
  await run.located;
  return async (reply: ReadableStream<UIMessageChunk>) => {
    await run.start();
    assert.equal((await run.pipe(reply)).reason, 'complete');
    await run.end({ reason: 'complete' });
  };
}

function atOnce(tokens: number): ReadableStream<UIMessageChunk> {
  const chunks: UIMessageChunk[] = [{ type: 'start' }, { type: 'start-step' }, TEXT_START];
  chunks.push(...Array<UIMessageChunk>(tokens).fill(TOKEN), TEXT_END, { type: 'finish-step' }, { type: 'finish' });
  return new ReadableStream({
    start(out) {
      for (const chunk of chunks) out.enqueue(chunk);
      out.close();
    },
  });
}

/** The SDK appends once for each token, so the model's pace makes no difference. */
export async function bytes(tokens: string): Promise<number> {
  const channel = new MemoryChannel();
  const answer = await ask(channel, () => {});
  let total = 0;
  channel.onWrite = ({ name = '', data, extras }) => {
    total += Buffer.byteLength(`${name}${(data as string | undefined) ?? ''}${JSON.stringify(extras)}`);
  };
  await answer(atOnce(Number(tokens)));
  return total / Number(tokens);
}

export async function firstToken(): Promise<number> {
  const millis: number[] = [];
  while (millis.length < 15) {
    let shownAt = Infinity;
    const answer = await ask(new MemoryChannel([], 50), (shown) => {
      if (shown > 0) shownAt = Math.min(shownAt, performance.now());
    });
    const start = performance.now();
    await answer(atOnce(10));
    millis.push(shownAt - start);
  }
  return median(millis);
}

/** Returns the 99th percentile from a token's due time to its reader, at 50 tokens a second. */
async function play(runs: number, tokens: number): Promise<number> {
  const latencies = new Float64Array(runs * tokens);
  const models = [];
  for (let n = 0; n < runs; n++) {
    const model = { start: 0, sent: 0, seen: 0, out: undefined as ReadableStreamDefaultController<UIMessageChunk> | undefined };
    const answer = await ask(new MemoryChannel(), (shown) => {
      for (const now = performance.now(); model.seen < shown; model.seen++) {
        latencies[n * tokens + model.seen] = now - (model.start + 20 * model.seen);
      }
    });
    models.push({ model, done: answer(new ReadableStream({ start: (out) => void (model.out = out) })) });
  }
  const start = performance.now() + 100;
  models.forEach(({ model }, n) => (model.start = start + (2000 * n) / runs));
  while (models.some(({ model }) => model.sent < tokens)) {
    await sleep(2);
    const now = performance.now();
    for (const { model } of models) {
      while (model.sent < tokens && model.start + 20 * model.sent <= now) {
        if (model.sent === 0) model.out?.enqueue(TEXT_START);
        model.out?.enqueue(TOKEN);
        if (++model.sent < tokens) continue;
        model.out?.enqueue(TEXT_END);
        model.out?.close();
      }
    }
  }
  await Promise.all(models.map(({ done }) => done));
  assert.ok(models.every(({ model }) => model.seen === tokens));
  return latencies.sort()[Math.floor(latencies.length * 0.99)] ?? NaN;
}

export async function load(runs: string): Promise<number> {
  await play(100, 100);
  return play(Number(runs), 500);
}
