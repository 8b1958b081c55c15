import { expect, type Page, type Route } from '@playwright/test';
import { ChatWindow } from './support/ChatWindow';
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

test('a page that is left while it connects throws nothing', async ({ page, scripted }) => {
  const chat = new ChatWindow(page);
  await openWithoutToken(page, scripted.url);
  await page.goto(`${scripted.url}/?conversation=*`);
  await expect(chat.alerts).toContainText('letters, digits');
});

test('a page that was about to be left, but stays, still connects', async ({ page, scripted }) => {
  const chat = new ChatWindow(page);
  const token = await openWithoutToken(page, scripted.url);
  // The browser announces the unload before it learns that the address is a download.
  const headers = { 'content-disposition': 'attachment' };
  await page.route('**/file', (route) => route.fulfill({ headers, body: 'text' }));
  await Promise.all([page.waitForEvent('download'), page.evaluate('location.href = "/file"')]);
  await token.continue();
  await expect(chat.connection).toHaveText('Connected');
  await chat.ask('echo Still here');
  await chat.expectAnswers('Still here');
});

test('a page that is refused a token says so, and throws nothing', async ({ page, scripted }) => {
  const chat = new ChatWindow(page);
  const token = await openWithoutToken(page, scripted.url);
  await token.fulfill({ status: 403 });
  await expect(chat.connection).toHaveText('Offline');
  await expect(chat.alerts).toContainText('Not connected');
});

/** Opens the page, and holds its first request for a token, so that it cannot finish connecting. */
async function openWithoutToken(page: Page, url: string): Promise<Route> {
  let hold: (route: Route) => void;
  const held = new Promise<Route>((resolve) => (hold = resolve));
  await page.route('**/api/token?*', (route) => hold(route), { times: 1 });
  await page.goto(url);
  await expect(new ChatWindow(page).connection).toHaveText('Connecting');
  return held;
}
