import { describe, it } from 'node:test';
import type { OpenClient } from './clients/client.js';
import { coreClient } from './clients/core.js';
import { javaClient } from './clients/java.js';
import { useChatClient } from './clients/use-chat.js';
import { scenarios } from './scenarios.js';
import { Conversation } from './support/conversation.js';
import { JAVA_AGENTS, JAVASCRIPT_AGENT, provideStack } from './support/stack.js';

const JAVASCRIPT_CLIENTS = { 'core session': coreClient, useChat: useChatClient };
const JAVA_CLIENTS = { 'Java client': javaClient(), 'Java client that forks': javaClient('fork') };

describe('conversations', () => {
  const stack = provideStack();

  function playAll(agent: string, clients: Record<string, OpenClient>): void {
    describe(`${agent} agent`, { concurrency: 4 }, () => {
      const services = stack.provideAgent(() => stack.startAgent(agent));
      for (const [kind, open] of Object.entries(clients)) {
        for (const [name, play] of Object.entries(scenarios)) {
          if (kind.endsWith('forks') && name !== 'client tool') continue;
          it(`${kind}: ${name}`, async (test) => {
            const chat = new Conversation(test, await services());
            // A reader stays on the branch that it shows when someone else edits.
            const watchers = name === 'edit' ? [] : await chat.readers();
            const alice = await chat.join(open, 'alice');
            const others = await play({ chat, alice, open, model: await stack.model() });
            await chat.agree(alice, ...watchers, ...(others ?? []));
          });
        }
      }
    });
  }

  for (const agent of JAVA_AGENTS) playAll(agent, JAVASCRIPT_CLIENTS);
  playAll(JAVASCRIPT_AGENT, JAVA_CLIENTS);
});
