import assert from 'node:assert/strict';
import type { UIMessage } from 'ai';
import type { Client, OpenClient } from './clients/client.js';
import { shows, type Conversation } from './support/conversation.js';
import { callOf, textOf, userMessage, type Call } from './support/messages.js';
import type { Model } from './support/model.js';

/** A conversation with one user in it. */
export interface Scene {
  chat: Conversation;
  alice: Client;
  /** Opens another client of Alice's kind. */
  open: OpenClient;
  model: Model;
}

/** Plays a scene, and returns any further clients that must end up showing what Alice does. */
type Scenario = (scene: Scene) => Promise<Client[] | void>;

const DONE = ['complete'];

const texts =
  (...expected: string[]) =>
  (messages: UIMessage[]) =>
    assert.deepEqual(messages.map((message) => textOf(message)), expected);

const outcome = (state: Call['state'], answer: RegExp) => (messages: UIMessage[]) => {
  assert.equal(callOf(messages).state, state);
  assert.match(textOf(messages.at(-1)), answer);
};

async function suspendedCall(client: Client, question: string, state: Call['state']): Promise<Call> {
  await client.send(userMessage(question));
  return callOf(await shows(client, ['suspended'], (messages) => assert.equal(callOf(messages).state, state)));
}

async function echo(client: Client, text: string, ...earlier: string[]): Promise<void> {
  await client.send(userMessage(`echo ${text}`));
  const turns = [...earlier, text];
  await shows(client, turns.map(() => 'complete'), texts(...turns.flatMap((turn) => [`echo ${turn}`, turn])));
}

async function halfAnswered({ alice, model }: Scene) {
  const answer = model.hold();
  await alice.send(userMessage(answer.question));
  await shows(alice, ['active'], texts(answer.question, answer.firstHalf));
  return answer;
}

/** Sends a plain question, to show that the agent can make a prompt of what came before. */
async function goOn(client: Client, ...runs: string[]): Promise<void> {
  await client.send(userMessage('echo Still here.'));
  await shows(client, [...runs, 'complete'], (messages) => assert.equal(textOf(messages.at(-1)), 'Still here.'));
}

export const scenarios: Record<string, Scenario> = {
  async 'text, over two turns'({ alice }) {
    await echo(alice, 'Hello there.');
    await echo(alice, '東京です 🗼 "quoted"\n\\ done', 'Hello there.');
  },

  async reasoning({ alice }) {
    await alice.send(userMessage('Please think'));
    await shows(alice, DONE, (messages) => {
      assert.deepEqual(messages[1]?.parts.map((part) => part.type), ['step-start', 'reasoning', 'text']);
      assert.match(textOf(messages[1], 'reasoning'), /^I was asked to think first\..*plainly\.$/);
    });
  },

  async 'server tool'({ alice }) {
    await alice.send(userMessage('weather in Paris'));
    const call = callOf(await shows(alice, DONE, outcome('output-available', /^The weather in Paris: ./)));
    assert.deepEqual([call.type, call.input], ['tool-weather', { city: 'Paris' }]);
    await goOn(alice, 'complete');
  },

  async 'client tool'({ alice }) {
    await alice.giveResult(1, await suspendedCall(alice, 'where am I', 'input-available'), { city: 'Lima' });
    const call = callOf(await shows(alice, DONE, outcome('output-available', /^Your location: .*Lima/)));
    assert.deepEqual([call.input, call.output], [{}, { city: 'Lima' }]);
    await goOn(alice, 'complete');
  },

  async 'client tool that fails'({ alice }) {
    await alice.giveError(1, await suspendedCall(alice, 'where am I', 'input-available'), 'no signal');
    await shows(alice, DONE, outcome('output-error', /^Your location: .*no signal/));
  },

  async 'approval granted'({ alice }) {
    await alice.approve(1, await suspendedCall(alice, 'book Bern', 'approval-requested'));
    const call = callOf(await shows(alice, DONE, outcome('output-available', /^I booked Bern\.$/)));
    assert.deepEqual(call.output, { booked: 'Bern' });
    await goOn(alice, 'complete');
  },

  async 'approval denied'({ alice }) {
    await alice.deny(1, await suspendedCall(alice, 'book Bern', 'approval-requested'), 'too dear');
    await shows(alice, DONE, outcome('output-denied', /^I did not book Bern/));
    await goOn(alice, 'complete');
  },

  async cancel(scene) {
    const answer = await halfAnswered(scene);
    await scene.alice.stop();
    await shows(scene.alice, ['cancelled'], texts(answer.question, answer.firstHalf));
    await goOn(scene.alice, 'cancelled');
  },

  async error({ alice }) {
    await alice.send(userMessage('Please fail'));
    // A model client may drop tokens that it had not yet handed on when the connection broke.
    await shows(alice, ['error'], (messages) => assert.ok('This scripted answer is about to break off'.startsWith(textOf(messages[1]))));
    await goOn(alice, 'error');
  },

  async edit({ alice }) {
    await echo(alice, 'One.');
    await echo(alice, 'Two.', 'One.');
    await alice.edit(2, userMessage('echo Three.'));
    await shows(alice, ['complete', 'complete'], texts('echo One.', 'One.', 'echo Three.', 'Three.'));
  },

  async regenerate({ alice }) {
    await echo(alice, 'Blue.');
    const first = (await alice.show()).messages[1]?.id;
    await alice.regenerate(1);
    await shows(alice, DONE, (messages) => {
      texts('echo Blue.', 'Blue.')(messages);
      assert.notEqual(messages[1]?.id, first);
    });
  },

  async 'two users at once'(scene) {
    const bob = await scene.chat.join(scene.open, 'bob');
    const held = await halfAnswered(scene);
    await shows(bob, ['active'], texts(held.question, held.firstHalf));
    await bob.send(userMessage('echo For Bob.'));
    await shows(bob, ['active', 'complete'], texts(held.question, held.firstHalf, 'echo For Bob.', 'For Bob.'));
    held.release();
    await shows(scene.alice, ['complete', 'complete'], texts(held.question, held.whole, 'echo For Bob.', 'For Bob.'));
    return [bob];
  },

  async 'a join in mid-answer'(scene) {
    const answer = await halfAnswered(scene);
    const bob = await scene.chat.join(scene.open, 'bob');
    await shows(bob, ['active'], texts(answer.question, answer.firstHalf));
    answer.release();
    await shows(bob, DONE, texts(answer.question, answer.whole));
    return [bob];
  },

  async 'reload from history, and approve from there'({ chat, alice, open }) {
    const call = await suspendedCall(alice, 'book Oslo', 'approval-requested');
    const reloaded = await chat.join(open, 'alice');
    await shows(reloaded, ['suspended'], (messages) => assert.deepEqual(callOf(messages), call));
    await reloaded.approve(1, call);
    await shows(reloaded, DONE, outcome('output-available', /^I booked Oslo\.$/));
    return [reloaded];
  },
};
