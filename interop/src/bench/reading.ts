// The work that `benchmarks` gives JMH, on the same recorded messages. Results are in nanoseconds.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { createClientSession, createUIMessageCodec } from '@ably/ai-transport/vercel';
import type * as Ably from 'ably';
import type { Delivery } from '../support/coding.js';
import { textOf } from '../support/messages.js';
import { MemoryChannel } from './channel.js';

const PHASE_MS = 6000;
const codec = createUIMessageCodec();

const read = (file: string) =>
  readFileSync(file, 'utf8').trim().split('\n').map((line) => JSON.parse(line) as Ably.InboundMessage);

const tokensIn = (messages: Ably.InboundMessage[]) =>
  messages.filter(({ action, data }) => action !== 'message.create' && data !== '').length;

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

/** Warms up, then returns the median time of `work`, which `prepare` makes off the clock. */
async function time(prepare: () => Promise<() => unknown> | (() => unknown)): Promise<number> {
  let nanos: number[] = [];
  for (let phase = 0; phase < 2; phase++) {
    nanos = [];
    const end = performance.now() + PHASE_MS;
    do {
      const work = await prepare();
      const start = performance.now();
      await work();
      nanos.push((performance.now() - start) * 1e6);
    } while (performance.now() < end);
  }
  return median(nanos);
}

export const decodeParsed = (file: string): Promise<number> => decodeAndFold(read(file));

/** As an in-memory channel delivers them, a stream's appends share their headers. */
export function decode(file: string): Promise<number> {
  const reply = read(file);
  reply.forEach((message, n) => {
    const before = reply[n - 1];
    if (before && isDeepStrictEqual(message.extras, before.extras)) {
      Object.assign(message, { serial: before.serial, extras: before.extras as unknown });
    }
  });
  return decodeAndFold(reply);
}

async function decodeAndFold(reply: Ably.InboundMessage[]): Promise<number> {
  const tokens = tokensIn(reply);
  const nanos = await time(() => () => {
    const decoder = codec.createDecoder();
    let state = codec.init();
    for (const message of reply) {
      const meta = { serial: message.serial ?? '', messageId: 'reply' };
      for (const event of decoder.decode(message).outputs) state = codec.fold(state, { direction: 'output', event }, meta);
    }
    assert.equal(textOf(codec.getMessages(state)[0]?.message).length, 4 * tokens);
  });
  return nanos / tokens;
}

export async function encode(file: string): Promise<number> {
  const reply = read(file);
  const decoder = codec.createDecoder();
  const chunks = reply.flatMap((message) => decoder.decode(message).outputs);
  const headers = (reply[0] as Delivery).extras.ai.transport;
  const published = Promise.resolve({ serials: ['serial'] });
  const changed = Promise.resolve({ versionSerial: 'serial' });
  const channel = { publish: () => published, appendMessage: () => changed, updateMessage: () => changed };
  const nanos = await time(() => async () => {
    const encoder = codec.createEncoder(channel, { extras: { headers } });
    for (const chunk of chunks) await encoder.publishOutput(chunk);
    await encoder.close();
  });
  return nanos / tokensIn(reply);
}

async function load(history: Ably.InboundMessage[]) {
  const channel = new MemoryChannel(history);
  const session = createClientSession({ client: channel.client('reader'), channelName: channel.name });
  const messages = 2 * history.filter(({ name }) => name === 'ai-input').length;
  await session.connect();
  while (session.view.hasOlder()) await session.view.loadOlder(messages);
  assert.equal(session.view.getMessages().length, messages);
  return { channel, view: session.view, messages };
}

export function open(file: string): Promise<number> {
  const history = read(file);
  return time(() => () => load(history));
}

export async function token(historyFile: string, turnFile: string): Promise<number> {
  const [history, turn] = [read(historyFile), read(turnFile)];
  const nanos = await time(async () => {
    const { channel, view, messages } = await load(history);
    return () => {
      for (const message of turn) {
        channel.deliver(message);
        assert.ok(view.getMessages().at(-1));
      }
      assert.equal(view.getMessages().length, messages + 2);
    };
  });
  return nanos / tokensIn(turn);
}
