import { after, before } from 'node:test';
import { Driver } from './driver.js';
import { relayTo, type Model } from './model.js';
import { ait, javaScriptAgent, type Service } from './service.js';

export const JAVA_AGENTS = ['langchain4j', 'spring-ai'];
export const JAVASCRIPT_AGENT = 'streamText';

/** Starts something before the enclosing suite and closes it afterwards. Returns its getter. */
export function provide<T extends { close(): Promise<void> }>(start: () => T | Promise<T>): () => Promise<T> {
  let started: Promise<T> | undefined;
  const get = () => (started ??= Promise.resolve(start()));
  before(get);
  after(async () => (await get()).close());
  return get;
}

/** The driver, the model and a local Ably server, for the length of the enclosing suite. */
export function provideStack(...serverFlags: string[]) {
  const driver = provide(() => new Driver());
  const server = provide(() => ait('serve', ...serverFlags));
  const model = provide<Model>(async () => relayTo(await (await driver()).call<string>('model')));

  async function startAgent(name: string): Promise<Service> {
    const [ably, modelUrl] = [(await server()).url, `${(await model()).url}/v1`];
    return name === JAVASCRIPT_AGENT
      ? javaScriptAgent(ably, modelUrl)
      : ait('agent', '--codec', name, '--ably', ably, '--model-url', modelUrl, '--model', 'scripted');
  }

  /** Provides an agent, and returns the getter of what a conversation with it needs. */
  function provideAgent(start: () => Promise<Service>) {
    const agent = provide(start);
    return async () => ({ driver: await driver(), ably: (await server()).url, agent: `${(await agent()).url}/api/chat` });
  }

  return { model, provideAgent, startAgent };
}
