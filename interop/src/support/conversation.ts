import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import type { TestContext } from 'node:test';
import { validateUIMessages, type UIMessage } from 'ai';
import type { Client, OpenClient, Place } from '../clients/client.js';
import { coreClient } from '../clients/core.js';
import { javaClient } from '../clients/java.js';
import { eventually } from './eventually.js';
import { withoutJavaExtras } from './messages.js';

/** One test's channel. Its clients are closed when the test ends. */
export class Conversation {
  readonly place: Place;
  readonly #test: TestContext;

  constructor(test: TestContext, services: Omit<Place, 'channel'>) {
    this.place = { ...services, channel: `ai:${randomUUID()}` };
    this.#test = test;
  }

  async join(open: OpenClient, clientId: string): Promise<Client> {
    const client = await open(this.place, clientId);
    this.#test.after(() => client.close());
    return client;
  }

  /** Opens a JavaScript reader and a Java reader. */
  readers(): Promise<[Client, Client]> {
    return Promise.all([this.join(coreClient, 'js-reader'), this.join(javaClient(), 'java-reader')]);
  }

  /** Checks that these clients, and new readers of history in both languages, show the same. */
  async agree(...clients: Client[]): Promise<void> {
    const [javaScript, java] = await this.readers();
    const expected = await javaScript.show();
    await validateUIMessages({ messages: (await java.show()).messages });
    for (const client of [java, ...clients]) {
      await eventually(async () => {
        const { messages, runs } = await client.show();
        assert.deepEqual({ messages: withoutJavaExtras(messages), runs }, expected);
      });
    }
  }
}

/** Waits until a client's runs have these statuses and its messages pass the check. */
export function shows(client: Client, runs: string[], check: (messages: UIMessage[]) => void): Promise<UIMessage[]> {
  return eventually(async () => {
    const shown = await client.show();
    check(shown.messages);
    assert.deepEqual(shown.runs, runs);
    return shown.messages;
  });
}
