import assert from 'node:assert/strict';
import { json } from 'node:stream/consumers';
import { describe, it, type TestContext } from 'node:test';
import { validateUIMessages, type UIMessage, type UIMessageChunk as Chunk } from 'ai';
import type { Client, OpenClient } from './clients/client.js';
import { coreClient } from './clients/core.js';
import { javaClient } from './clients/java.js';
import { useChatClient } from './clients/use-chat.js';
import { Conversation, shows } from './support/conversation.js';
import { eventually } from './support/eventually.js';
import { callOf, textOf, userMessage } from './support/messages.js';
import { listen } from './support/service.js';
import { provideStack } from './support/stack.js';

const NOTICE = '[omitted: too large for this reader]';
const STAND_IN = { truncated: true, notice: NOTICE };

/** About 200 KB, in characters of one to four bytes. */
const LONG = Array.from({ length: 14_000 }, (_, n) => `${n}é東🗼 `).join('');
const LARGE = { text: LONG };

const pieces = (text: string): string[] => text.match(/.{1,3000}/gsu) ?? [];

const prose = (kind: 'text' | 'reasoning', text: string): Chunk[] => [
  { type: `${kind}-start`, id: kind },
  ...pieces(text).map((delta): Chunk => ({ type: `${kind}-delta`, id: kind, delta })),
  { type: `${kind}-end`, id: kind },
];

describe('values over the message size', () => {
  const stack = provideStack();
  const invocations = new Map<string, object>();
  const services = stack.provideAgent(() =>
    listen(async (request, response) => {
      const invocation = (await json(request)) as { sessionName: string };
      invocations.set(invocation.sessionName, invocation);
      response.writeHead(202).end();
    }),
  );

  /** Opens a conversation in which the test says what a Java agent replies. */
  async function begin(test: TestContext, open: OpenClient) {
    const chat = new Conversation(test, await services());
    const { driver, ably, channel } = chat.place;
    const [liveJavaScript, liveJava] = await chat.readers();
    const alice = await chat.join(open, 'alice');
    return {
      alice,

      /** Answers the next invocation, and returns the prompt that the agent got. */
      reply: async (content: Chunk[], finishReason = 'stop'): Promise<UIMessage[]> => {
        const invocation = await eventually(() => invocations.get(channel) ?? assert.fail('nothing was posted'));
        invocations.delete(channel);
        const chunks = [{ type: 'start' }, { type: 'start-step' }, ...content, { type: 'finish-step' }, { type: 'finish', finishReason }];
        return driver.call('reply', { ably, invocation, chunks });
      },

      /** Checks each language's live reader and a new one. */
      readers: async (checks: Record<'javaScript' | 'java', (messages: UIMessage[]) => void>, ...moreJavaScript: Client[]) => {
        const [laterJavaScript, laterJava] = await chat.readers();
        for (const reader of [liveJavaScript, laterJavaScript, ...moreJavaScript]) {
          await validateUIMessages({ messages: await shows(reader, ['complete'], checks.javaScript) });
        }
        for (const reader of [liveJava, laterJava]) await shows(reader, ['complete'], checks.java);
      },
    };
  }

  for (const [kind, open] of Object.entries({ 'core session': coreClient, useChat: useChatClient })) {
    it(`${kind}: long text and reasoning are adjacent parts with nothing missing`, async (test) => {
      const { alice, reply, readers } = await begin(test, open);
      await alice.send(userMessage('Go on'));
      await reply([...prose('reasoning', LONG), ...prose('text', LONG)]);
      const whole = (types: RegExp) => (messages: UIMessage[]) => {
        assert.match(messages[1]?.parts.map(({ type }) => type).join(' ') ?? '', types);
        assert.ok(textOf(messages[1], 'reasoning') === LONG && textOf(messages[1]) === LONG, 'the text differs');
      };
      await readers({ javaScript: whole(/^step-start( reasoning){4}( text){4}$/), java: whole(/^step-start reasoning text$/) }, alice);
    });

    for (const streamed of [true, false]) {
      it(`${kind}: a call with large ${streamed ? 'streamed' : 'whole'} arguments and output is one marked part`, async (test) => {
        const { alice, reply, readers } = await begin(test, open);
        const call = { toolCallId: 'c', toolName: 'save' };
        const stream: Chunk[] = [
          { type: 'tool-input-start', ...call },
          ...pieces(JSON.stringify(LARGE)).map((inputTextDelta): Chunk => ({ type: 'tool-input-delta', toolCallId: 'c', inputTextDelta })),
        ];
        await alice.send(userMessage('Save it'));
        await reply([
          ...(streamed ? stream : []),
          { type: 'tool-input-available', ...call, input: LARGE },
          { type: 'tool-output-available', toolCallId: 'c', output: LARGE },
          // As our agents do: useChat loops on a reply whose last step is only answered calls.
          { type: 'finish-step' },
          { type: 'start-step' },
          { type: 'message-metadata', messageMetadata: { done: true } },
        ]);
        const holds = (value: object) => (messages: UIMessage[]) =>
          assert.deepEqual(callOf(messages), { type: 'tool-save', toolCallId: 'c', state: 'output-available', input: value, output: value });
        await readers({ javaScript: holds(STAND_IN), java: holds(LARGE) }, alice);

        await alice.send(userMessage('And now?'));
        holds(LARGE)(await reply(prose('text', 'Saved.')));
      });
    }
  }

  it('files, data and metadata are marked', async (test) => {
    const { alice, reply, readers } = await begin(test, coreClient);
    const file = { type: 'file', url: `data:image/png;base64,${'A'.repeat(200_000)}`, mediaType: 'image/png' } as const;
    await alice.send(userMessage('Draw'));
    await reply([file, { type: 'data-doc', data: LARGE }, { type: 'message-metadata', messageMetadata: LARGE }]);
    const holds = (shownFile: object, value: object) => (messages: UIMessage[]) => {
      assert.deepEqual(messages[1]?.parts.slice(1), [shownFile, { type: 'data-doc', data: value }]);
      assert.deepEqual(messages[1]?.metadata, value);
    };
    const notice = { type: 'file', url: `data:text/plain,${encodeURIComponent(NOTICE)}`, mediaType: 'text/plain' };
    await readers({ javaScript: holds(notice, STAND_IN), java: holds(file, LARGE) });
  });

  it("a Java client's long question and the fork of a long run are marked", async (test) => {
    const { alice, reply, readers } = await begin(test, javaClient('fork'));
    await alice.send(userMessage(LONG));
    await reply([...prose('text', LONG), { type: 'tool-input-available', toolCallId: 'c', toolName: 'location', input: {} }], 'tool-calls');
    await alice.giveResult(1, callOf(await shows(alice, ['suspended'], callOf)), { city: 'Lima' });
    await reply(prose('text', 'In Lima.'));
    const holds = (isRight: (text: string) => boolean) => (messages: UIMessage[]) => {
      assert.deepEqual([isRight(textOf(messages[0])), isRight(textOf(messages[1])), textOf(messages[2])], [true, true, 'In Lima.']);
      assert.deepEqual(callOf(messages).output, { city: 'Lima' });
    };
    await readers({
      javaScript: holds((text) => text.startsWith(LONG.slice(0, 50)) && text.endsWith(NOTICE)),
      java: holds((text) => text === LONG),
    });
  });
});
