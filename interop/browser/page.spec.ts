import { expect } from '@playwright/test';
import { test } from './support/fixtures';

test('markup is shown as text', async ({ chat }) => {
  const markup = '<b>bold</b> <img src="/none" onerror="document.title=1"> **stars** [a](/b) &amp;';
  const second = await chat.secondWindow();
  await chat.ask(`echo ${markup}`);
  for (const each of [chat, second]) {
    await each.expectAnswers(markup);
    await expect(each.questions).toHaveText([`echo ${markup}`]);
    await expect(each.page.locator('.text *')).toHaveCount(0);
  }
});

test('the page gets a token for its conversation, and never the key', async ({
  chat,
  scripted,
}) => {
  const { page } = chat;
  await expect(chat.connection).toHaveText('Connected');
  const traffic: Promise<string>[] = [];
  page.on('requestfinished', (request) => {
    traffic.push(request.allHeaders().then((headers) => request.url() + JSON.stringify(headers)));
    traffic.push(page.request.get(request.url()).then((response) => response.text()));
  });
  page.on('websocket', (socket) => {
    traffic.push(Promise.resolve(socket.url()));
    socket.on('framesent', ({ payload }) => traffic.push(Promise.resolve(String(payload))));
    socket.on('framereceived', ({ payload }) => traffic.push(Promise.resolve(String(payload))));
  });
  const [issued] = await Promise.all([page.waitForResponse('**/api/token?*'), page.reload()]);
  await chat.ask('echo Hello');
  await chat.expectAnswers('Hello');

  const token = await issued.text();
  const claims = JSON.parse(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString()) as {
    'x-ably-capability': string;
  };
  const conversation = new URL(page.url()).searchParams.get('conversation') ?? '';
  expect(Object.keys(JSON.parse(claims['x-ably-capability']) as object)).toEqual([
    `ai:${conversation}`,
  ]);

  const seen = (await Promise.all(traffic)).join('\n');
  const found = (text: string) => seen.includes(text);
  expect([`access_token=${token}`, 'authUrl', 'Hello'].map(found)).toEqual([true, true, true]);
  expect([scripted.secret, btoa(`test.key:${scripted.secret}`)].filter(found)).toEqual([]);
});

test('Enter sends, Shift-Enter adds a line and Escape ends an edit', async ({ chat }) => {
  await chat.input.fill('  ');
  await expect(chat.page.getByRole('heading', { level: 2 })).toBeVisible();
  await expect(chat.button('Send')).toBeDisabled();
  await chat.input.fill('echo One');
  await chat.input.press('Shift+Enter');
  await chat.input.pressSequentially('Two');
  await chat.input.press('Enter');
  await chat.expectAnswers(/^One\nTwo$/);
  await expect(chat.input).toHaveValue('');

  await chat.button('Edit').click();
  await chat.page.keyboard.type(' three');
  await expect(chat.page.getByLabel('Edited question')).toHaveValue('echo One\nTwo three');
  await chat.page.keyboard.press('Escape');
  await expect(chat.questions).toHaveText(['echo One Two']);
});

test('nothing overflows a phone', async ({ chat }) => {
  await chat.page.setViewportSize({ width: 320, height: 640 });
  await chat.ask(`echo ${'W'.repeat(90)}`);
  await chat.expectAnswers(/W{90}/);
  await chat.ask('Book Llanfairpwllgwyngyllgogerychwyrndrobwll');
  await expect(chat.button('Approve')).toBeInViewport({ ratio: 1 });
  const widths = await chat.page
    .locator('html, main, header')
    .evaluateAll((boxes) => boxes.map((box) => box.scrollWidth - box.clientWidth));
  expect(widths).toEqual([0, 0, 0]);
});
