import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { asSchema, uiMessageChunkSchema, validateUIMessages, type UIMessageChunk } from 'ai';
import { historyOf, javaCoding, javaScriptCoding, type Write } from './support/coding.js';
import { Driver } from './support/driver.js';
import { callOf, userMessage, withoutJavaExtras } from './support/messages.js';
import { RandomTraffic } from './support/random-traffic.js';
import { provide } from './support/stack.js';

const SEEDS = Number(process.env.INTEROP_SEEDS ?? 200);

async function assertValid(chunks: UIMessageChunk[]): Promise<void> {
  for (const chunk of chunks) {
    const result = await asSchema(uiMessageChunkSchema).validate?.(chunk);
    assert.ok(result?.success, `the AI SDK refuses ${JSON.stringify(chunk)}`);
  }
}

describe('encoders and decoders', () => {
  const driver = provide(() => new Driver());

  async function assertPairsAgree(writes: Write[]): Promise<void> {
    const java = javaCoding(await driver());
    const byJavaScript = await javaScriptCoding.encode(writes);
    const byJava = await java.encode(writes);
    const expected = (await javaScriptCoding.decode(byJavaScript)).messages;
    for (const deliveries of [byJavaScript, historyOf(byJavaScript), byJava, historyOf(byJava)]) {
      const theirs = await javaScriptCoding.decode(deliveries);
      const ours = await java.decode(deliveries);
      assert.deepEqual(theirs.messages, expected);
      assert.deepEqual(withoutJavaExtras(ours.messages), expected);
      await assertValid(ours.chunks);
      // The AI SDK takes no message without parts, and a reply that is cut short may have none.
      await validateUIMessages({ messages: ours.messages.filter(({ parts }) => parts.length > 0) });
    }
  }

  it(`all four pairs agree on ${SEEDS} random runs, live and from history, in valid JSON`, async () => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      await assertPairsAgree(new RandomTraffic(seed).writes()).catch((error: Error) => {
        throw new Error(`seed ${seed}: ${error.message}`, { cause: error });
      });
    }
  });

  /** Writes with our encoder, and returns the messages that each language reads. */
  async function fromJava(...writes: Write[]) {
    const coding = javaCoding(await driver());
    const deliveries = await coding.encode(writes);
    const [java, javaScript] = await Promise.all([coding.decode(deliveries), javaScriptCoding.decode(deliveries)]);
    await validateUIMessages(java);
    await validateUIMessages(javaScript);
    return { java: java.messages, javaScript: javaScript.messages };
  }

  const call = { toolCallId: 'c', toolName: 'book' };
  const input = { city: 'Bern' };

  it('arguments without deltas reach both readers', async () => {
    const { java, javaScript } = await fromJava({
      messageId: 'a',
      chunks: [{ type: 'tool-input-start', ...call }, { type: 'tool-input-available', ...call, input }],
    });
    assert.deepEqual([callOf(java).input, callOf(javaScript).input], [input, input]);
  });

  it('arguments that were repaired reach JavaScript as they were streamed', async () => {
    const { java, javaScript } = await fromJava({
      messageId: 'a',
      chunks: [
        { type: 'tool-input-start', ...call },
        { type: 'tool-input-delta', toolCallId: 'c', inputTextDelta: '{city: Bern}' },
        { type: 'tool-input-available', ...call, input },
      ],
    });
    assert.deepEqual([callOf(java).input, callOf(javaScript).input], [input, '{city: Bern}']);
  });

  it('data that is a number, a boolean or null reaches JavaScript as its JSON text', async () => {
    const values = [4.5, false, null];
    const { java, javaScript } = await fromJava({ messageId: 'a', chunks: values.map((data) => ({ type: 'data-x', data })) });
    assert.deepEqual(java[0]?.parts, values.map((data) => ({ type: 'data-x', data })));
    assert.deepEqual(javaScript[0]?.parts, values.map((data) => ({ type: 'data-x', data: JSON.stringify(data) })));
  });

  it('Java keeps metadata, filenames and denials that JavaScript loses', async () => {
    const providerMetadata = { provider: { signature: 's'.repeat(5000) } };
    const message = { ...userMessage({ type: 'file', url: 'data:,', mediaType: 'text/csv', filename: 'a.csv' }), metadata: { n: 1 } };
    const { java, javaScript } = await fromJava(
      { messageId: 'u', input: { kind: 'user-message', message } },
      {
        messageId: 'a',
        chunks: [
          { type: 'reasoning-start', id: 'r' },
          { type: 'reasoning-delta', id: 'r', delta: 'Hmm', providerMetadata },
          { type: 'reasoning-end', id: 'r' },
          { type: 'tool-input-available', ...call, input },
          { type: 'tool-approval-request', toolCallId: 'c', approvalId: 'ap' },
        ],
      },
      { messageId: 'a', input: { kind: 'tool-approval-response', toolCallId: 'c', approved: false, reason: 'too dear' } },
    );
    assert.deepEqual(java[0], message);
    assert.deepEqual(java[1]?.parts[1], { type: 'reasoning', text: 'Hmm', providerMetadata });
    assert.deepEqual(callOf(java).approval, { id: 'ap', approved: false, reason: 'too dear' });
    assert.deepEqual(javaScript, withoutJavaExtras(java));
  });
});
