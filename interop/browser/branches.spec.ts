import { expect } from '@playwright/test';
import { EVERY_AGENT, test } from './support/fixtures';

test(
  'regenerate adds a version, and each window picks its own',
  EVERY_AGENT,
  async ({ heldChat: chat, model }) => {
    const second = await chat.secondWindow();
    await chat.ask('Pick a colour');
    (await model.next()).finish('Red');
    await chat.expectAnswers('Red');
    await chat.button('Regenerate').click();
    (await model.next()).finish('Blue');
    for (const each of [chat, second]) {
      await each.expectAnswers('Blue');
      await expect(each.replies).toContainText('2 / 2');
      await expect(each.button('Next version')).toBeDisabled();
    }

    await chat.button('Previous version').click();
    await chat.expectAnswers('Red');
    await expect(chat.replies).toContainText('1 / 2');
    await second.expectAnswers('Blue');
    await chat.button('Next version').click();
    await chat.expectAnswers('Blue');
  },
);

test(
  'an edit starts a branch, and the old one survives a reload',
  EVERY_AGENT,
  async ({ chat }) => {
    await chat.ask('echo First');
    await chat.expectAnswers('First');
    await chat.ask('echo Old');
    await chat.expectAnswers('First', 'Old');
    await chat.edit('echo New');
    await chat.expectAnswers('First', 'New');
    await chat.button('Previous version').click();
    await chat.expectAnswers('First', 'Old');

    await chat.page.reload();
    await chat.expectAnswers('First', 'New');
    await expect(chat.questions).toHaveText(['echo First', 'echo New']);
    await chat.button('Previous version').click();
    await chat.expectAnswers('First', 'Old');
    await expect(chat.questions).toHaveText(['echo First', 'echo Old']);
  },
);

test('a question asked on an older version continues that version', async ({ chat }) => {
  await chat.ask('echo Old');
  await chat.expectAnswers('Old');
  await chat.edit('echo New');
  await chat.expectAnswers('New');
  await chat.button('Previous version').click();
  await chat.expectAnswers('Old');
  await chat.ask('echo More');
  await chat.expectAnswers('Old', 'More');
  await chat.button('Next version').click();
  await chat.expectAnswers('New');
});

test('a reply that was approved can be regenerated and denied', async ({ chat }) => {
  await chat.ask('Book Rome');
  await chat.button('Approve').click();
  await chat.expectAnswers('I booked Rome.');
  await chat.button('Regenerate').click();
  await chat.button('Deny').click();
  await chat.expectAnswers(/^I did not book Rome/);
  await chat.button('Previous version').click();
  await chat.expectAnswers('I booked Rome.');
});

test('New chat starts empty and leaves the old conversation', async ({ chat }) => {
  await chat.ask('echo Kept');
  await chat.expectAnswers('Kept');
  await chat.page.getByRole('link', { name: 'New chat' }).click();
  await expect(chat.page.getByRole('heading', { level: 2 })).toBeVisible();
  await expect(chat.answers).toHaveText([]);
  await chat.page.goBack();
  await chat.expectAnswers('Kept');
});
