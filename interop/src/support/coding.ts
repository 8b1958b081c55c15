import { createUIMessageCodec, type VercelInput } from '@ably/ai-transport/vercel';
import type * as Ably from 'ably';
import type { UIMessage, UIMessageChunk } from 'ai';
import type { Driver } from './driver.js';
import { plain } from './messages.js';

/** An input as our `UIInput` has it in JSON. */
export type Input =
  | { kind: 'user-message'; message: UIMessage }
  | { kind: 'tool-result'; toolCallId: string; output: unknown }
  | { kind: 'tool-result-error'; toolCallId: string; message: string }
  | { kind: 'tool-approval-response'; toolCallId: string; approved: boolean; reason?: string };

/** What one encoder writes: an input, or a reply. */
export interface Write {
  messageId: string;
  input?: Input;
  chunks?: UIMessageChunk[];
}

export interface Delivery {
  action: string;
  serial: string;
  version: { serial: string };
  name?: string;
  data: unknown;
  extras: { ephemeral?: boolean; ai: { transport: Record<string, string> } };
}

/** One language's encoder and decoder, without sessions or a server. */
export interface Coding {
  encode(writes: Write[]): Promise<Delivery[]>;
  decode(deliveries: Delivery[]): Promise<{ messages: UIMessage[]; chunks: UIMessageChunk[] }>;
}

export const javaCoding = (driver: Driver): Coding => ({
  encode: (writes) => driver.call('encode', { writes }),
  decode: (deliveries) => driver.call('decode', { deliveries }),
});

const codec = createUIMessageCodec();

export const javaScriptCoding: Coding = {
  async encode(writes) {
    const deliveries: Delivery[] = [];
    const deliver = (action: string, message: Ably.Message): string => {
      const version = String(deliveries.length).padStart(8, '0');
      deliveries.push(plain({ serial: version, ...message, action, version: { serial: version } }) as Delivery);
      return version;
    };
    const channel = {
      publish: (batch: Ably.Message | Ably.Message[]) =>
        Promise.resolve({ serials: [batch].flat().map((message) => deliver('message.create', message)) }),
      appendMessage: (message: Ably.Message) => Promise.resolve({ versionSerial: deliver('message.append', message) }),
      updateMessage: (message: Ably.Message) => Promise.resolve({ versionSerial: deliver('message.update', message) }),
    };
    for (const { messageId, input, chunks = [] } of writes) {
      const headers = { 'run-id': 'run', 'codec-message-id': messageId };
      const encoder = codec.createEncoder(channel, { messageId, extras: { headers } });
      if (input) await encoder.publishInput(toSdkInput(input, messageId));
      for (const chunk of chunks) await encoder.publishOutput(chunk);
      await encoder.cancelStreams();
      await encoder.close();
    }
    return deliveries;
  },

  decode(deliveries) {
    const decoder = codec.createDecoder();
    const chunks: UIMessageChunk[] = [];
    let state = codec.init();
    for (const delivery of structuredClone(deliveries)) {
      const meta = { serial: delivery.serial, messageId: delivery.extras.ai.transport['codec-message-id'] };
      const { inputs, outputs } = decoder.decode(delivery as Ably.InboundMessage);
      for (const event of inputs) state = codec.fold(state, { direction: 'input', event }, meta);
      for (const event of outputs) state = codec.fold(state, { direction: 'output', event }, meta);
      chunks.push(...outputs);
    }
    return Promise.resolve(plain({ messages: codec.getMessages(state).map(({ message }) => message), chunks }));
  },
};

function toSdkInput(input: Input, codecMessageId: string): VercelInput {
  if (input.kind === 'user-message') return input;
  const { kind, ...payload } = input;
  return { kind, codecMessageId, payload } as VercelInput;
}

/** Returns what history holds after these deliveries: each lasting message's latest version. */
export function historyOf(deliveries: Delivery[]): Delivery[] {
  const latest = new Map<string, Delivery>();
  for (const delivery of deliveries.filter(({ extras }) => !extras.ephemeral)) {
    const known = latest.get(delivery.serial);
    const data = delivery.action === 'message.append' ? `${known?.data as string}${delivery.data as string}` : delivery.data;
    latest.set(delivery.serial, known ? { ...delivery, action: 'message.update', name: known.name, data } : delivery);
  }
  return [...latest.values()];
}
