import { expect } from '@playwright/test';
import { EVERY_AGENT, test } from './support/fixtures';

test('reasoning and a tool on the agent show in both windows', EVERY_AGENT, async ({ chat }) => {
  const second = await chat.secondWindow();
  await chat.page.getByRole('button', { name: 'Think about the weather in Paris' }).click();
  for (const each of [chat, second]) {
    await each.expectAnswers(/^The weather in Paris/);
    await expect(each.page.locator('.reasoning')).toContainText('then answer plainly.');
    await expect(each.tool('weather')).toHaveText(/city: Paris.*Done.*celsius: \d+/);
  }
});

for (const decider of ['asked', 'joined'] as const) {
  test(
    `an approval in the window that ${decider} goes through`,
    EVERY_AGENT,
    async ({ chat: asked }) => {
      await asked.ask('Book Lisbon');
      await expect(asked.tool('book')).toContainText('Waiting for you');
      const joined = await asked.secondWindow();
      await { asked, joined }[decider].button('Approve').click();
      for (const chat of [asked, joined]) {
        await chat.expectAnswers('I booked Lisbon.');
        await expect(chat.tool('book')).toHaveText(/Done.*booked: Lisbon/);
        await expect(chat.button('Approve')).toBeHidden();
      }

      await asked.ask('echo Next');
      await joined.expectAnswers('I booked Lisbon.', 'Next');
      await asked.page.reload();
      await asked.expectAnswers('I booked Lisbon.', 'Next');
    },
  );
}

test('a denied tool does not run', EVERY_AGENT, async ({ chat }) => {
  const second = await chat.secondWindow();
  await chat.ask('Book Oslo');
  await chat.button('Deny').click();
  for (const each of [chat, second]) {
    await each.expectAnswers(/^I did not book Oslo/);
    await expect(each.tool('book')).toHaveText(/city: Oslo\s*Denied$/);
  }
});

test('a tool runs in the browser', EVERY_AGENT, async ({ chat }) => {
  const second = await chat.secondWindow();
  await chat.ask('Where am I?');
  await chat.button('Share time zone').click();
  for (const each of [chat, second]) {
    await each.expectAnswers(/^Your location: .*Europe\/Lisbon/);
    await expect(each.tool('location')).toHaveText(/Done.*Europe\/Lisbon/);
  }
});

test('two approvals in one reply are decided one by one', async ({ chat }) => {
  await chat.ask('Book Rome and book Oslo');
  await chat.tool('book').first().getByRole('button', { name: 'Approve' }).click();
  await chat.tool('book').last().getByRole('button', { name: 'Deny' }).click();
  await chat.expectAnswers(/^I booked Rome\. I did not book Oslo/);
  await expect(chat.tool('book')).toHaveText([/Rome.*Done/, /Oslo.*Denied/]);
});

test('an approval and a browser tool in one reply are both answered', async ({ chat }) => {
  await chat.ask('Book Rome, and where am I?');
  await chat.button('Approve').click();
  await chat.button('Share time zone').click();
  await chat.expectAnswers(/^I booked Rome\. Your location/);
});

test('a new question leaves an open approval behind', async ({ chat }) => {
  await chat.ask('Book Rome');
  await expect(chat.button('Approve')).toBeVisible();
  await chat.ask('echo Moving on');
  await chat.expectAnswers('Moving on');
  await expect(chat.button('Approve')).toBeHidden();
});
