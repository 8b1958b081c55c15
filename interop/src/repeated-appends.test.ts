import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { coreClient } from './clients/core.js';
import { useChatClient } from './clients/use-chat.js';
import { Conversation, shows } from './support/conversation.js';
import { textOf, userMessage } from './support/messages.js';
import { provideStack } from './support/stack.js';

const WORDS = Array.from({ length: 600 }, (_, n) => `w${n}`);
const ANSWER = WORDS.join(' ');

describe('with every append applied twice', () => {
  const stack = provideStack('--repeat-append');
  const services = stack.provideAgent(() => stack.startAgent('langchain4j'));

  for (const [kind, open] of Object.entries({ 'core session': coreClient, useChat: useChatClient })) {
    it(`the live ${kind} view follows to the end, and history is exact`, async (test) => {
      const chat = new Conversation(test, await services());
      const alice = await chat.join(open, 'alice');

      await alice.send(userMessage(`echo ${ANSWER}`));
      await shows(alice, ['complete'], (messages) => {
        const shown = textOf(messages.at(-1));
        assert.notEqual(shown, ANSWER, 'no append was doubled');
        assert.deepEqual(new Set(shown.match(/w\d+/g)), new Set(WORDS));
      });
      for (const reader of await chat.readers()) {
        await shows(reader, ['complete'], (messages) => assert.equal(textOf(messages.at(-1)), ANSWER));
      }
    });
  }
});
