import { expect } from '@playwright/test';
import { test } from './support/fixtures';

test('the conversation that the README shows', async ({ chat }) => {
  await chat.page.setViewportSize({ width: 900, height: 660 });
  await chat.ask('Think it over: what is the weather in Paris?');
  await chat.expectAnswers(/The weather in Paris/);
  await chat.ask('Book Lisbon');
  await expect(chat.button('Approve')).toBeInViewport({ ratio: 1 });
  await chat.page.screenshot({ path: 'dist/chat.png' });
});
