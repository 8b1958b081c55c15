import assert from 'node:assert/strict';
import { describe, it, type TestContext } from 'node:test';
import type { Place } from './clients/client.js';
import type { OpenClient } from './clients/client.js';
import { coreClient } from './clients/core.js';
import { javaClient } from './clients/java.js';
import { useChatClient } from './clients/use-chat.js';
import { connect } from './support/ably.js';
import { Conversation, shows } from './support/conversation.js';
import { eventually } from './support/eventually.js';
import { textOf, userMessage } from './support/messages.js';
import { JAVA_AGENTS, JAVASCRIPT_AGENT, provideStack } from './support/stack.js';

const ANSWER = Array.from({ length: 600 }, (_, n) => `w${n}`).join(' ');
const MOST_TURNS = 20;

/** Counts whole updates after an append, which on this server only a writer's repair causes. */
async function watchRepairs(test: TestContext, place: Place): Promise<() => number> {
  const client = connect(place.ably, 'observer');
  test.after(() => client.close());
  const appended = new Set<string | undefined>();
  let repairs = 0;
  await client.channels.get(place.channel).subscribe(({ action, serial }) => {
    if (action === 'message.append') appended.add(serial);
    if (action === 'message.update' && appended.has(serial)) repairs++;
  });
  return () => repairs;
}

describe('with a tenth of appends refused', () => {
  const stack = provideStack('--refuse-append', '0.1');

  for (const agent of [...JAVA_AGENTS, JAVASCRIPT_AGENT]) {
    const clients: Record<string, OpenClient> =
      agent === JAVASCRIPT_AGENT ? { Java: javaClient() } : { 'core session': coreClient, useChat: useChatClient };

    describe(`${agent} agent`, { concurrency: true }, () => {
      const services = stack.provideAgent(() => stack.startAgent(agent));
      for (const [kind, open] of Object.entries(clients)) {
        it(`the live ${kind} view is exact`, async (test) => {
          const chat = new Conversation(test, await services());
          const repairs = await watchRepairs(test, chat.place);
          const alice = await chat.join(open, 'alice');

          // How many appends an answer takes depends on the machine, so ask until some were refused.
          const runs: string[] = [];
          while (repairs() === 0 && runs.length < MOST_TURNS) {
            await alice.send(userMessage(`echo ${ANSWER}`));
            runs.push('complete');
            await shows(alice, runs, (messages) => assert.equal(textOf(messages.at(-1)), ANSWER));
          }
          await eventually(() => assert.notEqual(repairs(), 0));
          await chat.agree(alice);
        });
      }
    });
  }
});
