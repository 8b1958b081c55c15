import { expect } from '@playwright/test';
import { EVERY_AGENT, test } from './support/fixtures';

test(
  'two windows see one answer, and a reload loses nothing',
  EVERY_AGENT,
  async ({ heldChat: first, model }) => {
    const second = await first.secondWindow();
    await first.ask('Count');
    const answer = await model.next();
    answer.say('One two three');
    for (const chat of [first, second]) {
      await expect(chat.questions).toHaveText(['Count']);
      await expect(chat.answers).toHaveText(['One two three']);
    }

    // The window that asked reloads, and words go by while it does.
    await first.page.reload({ waitUntil: 'commit' });
    answer.say(' four five');
    await expect(first.answers).toHaveText(['One two three four five']);
    await expect(first.button('Stop')).toBeVisible();

    answer.finish(' six 🎉');
    for (const chat of [first, second]) {
      await chat.expectAnswers('One two three four five six 🎉');
      await expect(chat.questions).toHaveText(['Count']);
    }
  },
);

for (const stopper of ['asked', 'joined'] as const) {
  test(
    `Stop in the window that ${stopper} stops both, and the model`,
    EVERY_AGENT,
    async ({ heldChat: asked, model }) => {
      await asked.ask('Go on for ever');
      const answer = await model.next();
      answer.say('So far');
      const joined = await asked.secondWindow();
      await expect(joined.answers).toHaveText(['So far']);

      await { asked, joined }[stopper].button('Stop').click();
      for (const chat of [asked, joined]) {
        await expect(chat.replies).toContainText('Stopped');
        await expect(chat.button('Stop')).toBeHidden();
      }
      // Some model clients notice a cancel only when their next chunk comes.
      answer.say(' too late');
      await expect.poll(() => answer.abandoned, 'the model call is dropped').toBe(true);

      await joined.ask('Something else');
      (await model.next()).finish('Gladly');
      for (const chat of [asked, joined]) await chat.expectAnswers('So far', 'Gladly');
    },
  );
}

test('Stop works before the agent has heard of the question', async ({ heldChat: chat }) => {
  const invoked = chat.page.waitForRequest('**/api/chat');
  await chat.page.route('**/api/chat', async (route) => {
    await chat.button('Stop').click();
    await route.continue();
  });
  await chat.ask('Never mind');
  await invoked;
  await expect(chat.replies).toContainText('Stopped');
  await expect(chat.alerts).toHaveText([]);
});

test('the page follows a growing answer until the reader scrolls up', async ({
  heldChat: chat,
  model,
}) => {
  await chat.ask('Fill the page');
  const answer = await model.next();
  answer.say('A line\n'.repeat(60));
  await expect(chat.answers).toContainText('A line');
  const end = chat.page.getByRole('img', { name: 'Writing' });
  await expect(chat.questions).not.toBeInViewport();
  await expect(end).toBeInViewport();

  await chat.page.mouse.move(500, 300);
  await chat.page.mouse.wheel(0, -10_000);
  await expect(chat.questions).toBeInViewport();
  answer.finish('A line\n'.repeat(10) + 'The end');
  await chat.expectAnswers(/The end$/);
  await expect(chat.questions).toBeInViewport();
});
