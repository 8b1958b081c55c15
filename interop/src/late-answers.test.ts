import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import type { Client } from './clients/client.js';
import { coreClient } from './clients/core.js';
import { javaClient } from './clients/java.js';
import { useChatClient } from './clients/use-chat.js';
import { Conversation, shows } from './support/conversation.js';
import { eventually } from './support/eventually.js';
import { callOf, textOf, userMessage, type Call } from './support/messages.js';
import { JAVA_AGENTS, provideStack } from './support/stack.js';

async function waitingCall(client: Client, question: string, state: Call['state']): Promise<Call> {
  await client.send(userMessage(question));
  return callOf(await shows(client, ['suspended'], (messages) => assert.equal(callOf(messages).state, state)));
}

/** `show` throws the error of a `useChat` that no failed run explains. */
const isRefused = (client: Client) => eventually(() => assert.rejects(async () => client.show(), /came too late/));

describe('late answers', () => {
  const stack = provideStack();
  const services = stack.provideAgent(() => stack.startAgent(JAVA_AGENTS[0] ?? assert.fail('no agent')));

  it('a Stop ends a suspended run, and useChat is told that its approval came too late', async (test) => {
    const chat = new Conversation(test, await services());
    const alice = await chat.join(useChatClient, 'alice');
    const call = await waitingCall(alice, 'book Bern', 'approval-requested');
    const java = await chat.join(javaClient(), 'alice');
    const other = await chat.join(coreClient, 'alice');

    await other.stop();
    await shows(alice, ['cancelled'], () => {});
    await alice.approve(1, call);

    await isRefused(alice);
    await shows(java, ['cancelled'], (messages) => assert.equal(callOf(messages).state, 'approval-requested'));
  });

  it('an approval after a newer question runs nothing', async (test) => {
    const chat = new Conversation(test, await services());
    const alice = await chat.join(coreClient, 'alice');
    const call = await waitingCall(alice, 'book Bern', 'approval-requested');
    await alice.send(userMessage('echo Never mind.'));
    await shows(alice, ['suspended', 'complete'], (messages) => assert.equal(textOf(messages.at(-1)), 'Never mind.'));

    await alice.approve(1, call);
    await alice.send(userMessage('echo Still here.'));

    const java = await chat.join(javaClient(), 'reader');
    await shows(java, ['suspended', 'complete', 'complete'], (messages) => {
      assert.equal(callOf(messages).state, 'approval-requested');
      assert.equal(textOf(messages.at(-1)), 'Still here.');
    });
  });

  it('useChat goes on after its fork of a stopped run is refused', async (test) => {
    const chat = new Conversation(test, await services());
    const alice = await chat.join(useChatClient, 'alice');
    const call = await waitingCall(alice, 'where am I', 'input-available');
    await (await chat.join(coreClient, 'alice')).stop();
    await shows(alice, ['cancelled'], () => {});

    await alice.giveResult(1, call, { city: 'Lima' });
    await shows(alice, ['error'], () => {});
    await alice.send(userMessage('echo Still here.'));

    const java = await chat.join(javaClient(), 'reader');
    await shows(java, ['cancelled', 'complete'], (messages) => {
      assert.equal(callOf(messages).state, 'input-available');
      assert.equal(textOf(messages.at(-1)), 'Still here.');
    });
    await shows(alice, ['error', 'complete'], (messages) => assert.equal(textOf(messages.at(-1)), 'Still here.'));
  });
});
