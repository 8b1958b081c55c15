import { expect } from '@playwright/test';
import { EVERY_AGENT, test } from './support/fixtures';
import { Line } from './support/Line';

test('a model that breaks off shows one error in every window', EVERY_AGENT, async ({ chat }) => {
  const second = await chat.secondWindow();
  await chat.ask('Please fail');
  await expect(second.replies).toHaveAttribute('data-status', 'error');
  const later = await chat.secondWindow();
  for (const each of [chat, second, later]) {
    await expect(each.replies.getByRole('alert')).toHaveText(/\w/);
    await expect(each.alerts).toHaveCount(1);
    await expect(each.answers).toHaveText([/^This scripted answer/]);
    await expect(each.button('Stop')).toBeHidden();
  }

  await chat.ask('echo Recovered');
  await expect(chat.answers.last()).toHaveText('Recovered');
  await expect(second.answers.last()).toHaveText('Recovered');
});

test('an agent that is down is reported, and the question can be tried again', async ({ chat }) => {
  await chat.page.route('**/api/chat', (route) => route.fulfill({ status: 503 }), { times: 1 });
  await chat.ask('echo At last');
  await expect(chat.alerts).toContainText('503');
  await expect(chat.questions).toHaveText(['echo At last']);
  await chat.button('Regenerate').click();
  await chat.expectAnswers('At last');
});

test('an approval that did not reach the agent is reported', async ({ chat }) => {
  await chat.ask('Book Rome');
  await expect(chat.button('Approve')).toBeVisible();
  await chat.page.route('**/api/chat', (route) => route.fulfill({ status: 503 }), { times: 1 });
  await chat.button('Approve').click();
  await expect(chat.alerts).toContainText('503');
  await chat.button('Regenerate').click();
  await chat.button('Approve').click();
  await chat.expectAnswers('I booked Rome.');
});

test('a question that is too large is reported, and its text is kept', async ({ chat }) => {
  const huge = 'word '.repeat(14_000).trim();
  await chat.ask(huge);
  await expect(chat.alerts).toContainText(/size/i);
  await expect(chat.input).toHaveValue(huge);
  await chat.ask('echo Shorter');
  await chat.expectAnswers('Shorter');
  await expect(chat.questions).toHaveText(['echo Shorter']);
});

test('a lost connection is shown, and the answer catches up', async ({ heldChat: chat, model }) => {
  const second = await chat.secondWindow();
  const line = await Line.of(chat.page);
  await chat.page.reload();
  await chat.ask('Count');
  const answer = await model.next();
  answer.say('One two');
  await expect(chat.answers).toHaveText(['One two']);

  await line.cut();
  await expect(chat.connection).toHaveText('Reconnecting');
  await expect(chat.alerts).toContainText('Not connected');
  answer.finish(' three');
  await second.expectAnswers('One two three');
  await chat.input.fill('A draft');
  await expect(chat.button('Send')).toBeDisabled();
  await expect(chat.answers).toHaveText(['One two']);

  line.mend();
  await expect(chat.connection).toHaveText('Connected');
  await chat.expectAnswers('One two three');
  await expect(chat.button('Send')).toBeEnabled();
});

test('a page that gets no token says so, and connects when it does', async ({ chat }) => {
  await chat.ask('echo Still here');
  await chat.expectAnswers('Still here');
  await chat.page.route('**/api/token?*', (route) => route.fulfill({ status: 503 }));
  await chat.page.reload();
  await expect(chat.alerts).toContainText('Not connected');
  await chat.page.unrouteAll();
  await expect(chat.connection).toHaveText('Connected');
  await chat.expectAnswers('Still here');
});

test('an address that names no valid conversation is explained', async ({ chat, scripted }) => {
  await chat.page.goto(`${scripted.url}/?conversation=*`);
  await expect(chat.alerts).toContainText('letters, digits');
  await chat.page.getByRole('link', { name: 'New chat' }).click();
  await expect(chat.connection).toHaveText('Connected');
});
