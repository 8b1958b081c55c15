import { test as base, expect } from '@playwright/test';
import { ChatWindow } from './ChatWindow';
import { type Example, startExample } from './example';
import { HeldModel } from './HeldModel';

const STARTING = { scope: 'worker', timeout: 300_000 } as const;

export interface Settings {
  codec: string;
}

interface Servers {
  /** The example as it comes, with its scripted model. */
  scripted: Example;
  held: { example: Example; model: HeldModel };
}

interface Windows {
  /** A new conversation with the scripted model. */
  chat: ChatWindow;
  /** A new conversation with `model`. */
  heldChat: ChatWindow;
  model: HeldModel;
}

export const test = base.extend<Windows, Settings & Servers>({
  codec: ['langchain4j', { scope: 'worker', option: true }],

  scripted: [
    async ({ codec }, use) => {
      const example = await startExample(`--codec=${codec}`);
      await use(example);
      await example.stop();
    },
    STARTING,
  ],

  held: [
    async ({ codec }, use) => {
      const model = new HeldModel();
      const url = await model.start();
      const example = await startExample(`--codec=${codec}`, `--model-url=${url}`, '--model=held');
      await use({ example, model });
      await example.stop();
      model.stop();
    },
    STARTING,
  ],

  // Every test also checks that its windows stay on loopback and throw nothing.
  context: async ({ context }, use) => {
    const hosts = new Set<string>();
    const faults: string[] = [];
    context.on('request', (request) => hosts.add(new URL(request.url()).hostname));
    context.on('page', (page) => {
      page.on('websocket', (socket) => hosts.add(new URL(socket.url()).hostname));
    });
    context.on('weberror', (thrown) => faults.push(String(thrown.error())));
    context.on('console', (message) => {
      const failedRequest = /^(Failed to load resource|WebSocket connection)/.test(message.text());
      if (message.type() === 'error' && !failedRequest) faults.push(message.text());
    });
    await use(context);
    expect([...hosts], 'hosts that the windows asked for').toEqual(['127.0.0.1']);
    expect(faults, 'errors in the windows').toEqual([]);
  },

  chat: async ({ page, scripted }, use) => {
    await page.goto(scripted.url);
    await use(new ChatWindow(page));
  },
  heldChat: async ({ page, held }, use) => {
    await page.goto(held.example.url);
    await use(new ChatWindow(page));
  },
  model: ({ held }, use) => use(held.model),
});

export const EVERY_AGENT = { tag: '@every-agent' };
