import { expect, type Locator, type Page } from '@playwright/test';

/** The chat page, in a user's terms. */
export class ChatWindow {
  readonly connection: Locator;
  readonly alerts: Locator;
  readonly questions: Locator;
  readonly replies: Locator;
  /** The text parts of all replies. */
  readonly answers: Locator;
  readonly input: Locator;

  constructor(readonly page: Page) {
    this.connection = page.getByRole('status');
    this.alerts = page.getByRole('alert');
    this.questions = page.getByRole('article', { name: 'Question' }).locator('.text');
    this.replies = page.getByRole('article', { name: 'Reply' });
    this.answers = this.replies.locator('.text');
    this.input = page.getByRole('textbox', { name: 'Message' });
  }

  button(name: string): Locator {
    return this.page.getByRole('button', { name, exact: true });
  }

  tool(name: string): Locator {
    return this.page.getByRole('group', { name: `Tool ${name}` });
  }

  async ask(text: string) {
    await this.input.fill(text);
    await this.button('Send').click();
  }

  /** Edits the last question. */
  async edit(text: string) {
    await this.button('Edit').last().click();
    await this.page.getByRole('textbox', { name: 'Edited question' }).fill(text);
    await this.page.keyboard.press('Enter');
  }

  /** Follows the page's own link. */
  async secondWindow(): Promise<ChatWindow> {
    const [page] = await Promise.all([
      this.page.context().waitForEvent('page'),
      this.page.getByRole('link', { name: 'Second window' }).click(),
    ]);
    const second = new ChatWindow(page);
    await expect(second.connection).toHaveText('Connected');
    return second;
  }

  /** Waits until these are all the answers, the last is complete and nothing is wrong. */
  async expectAnswers(...texts: (string | RegExp)[]) {
    await expect(this.answers).toHaveText(texts);
    await expect(this.replies.last()).toHaveAttribute('data-status', 'complete');
    await expect(this.answers).toHaveText(texts);
    await expect(this.button('Stop')).toBeHidden();
    await expect(this.alerts).toHaveText([]);
  }
}
