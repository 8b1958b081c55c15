import { defineConfig } from '@playwright/test';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Settings } from './support/fixtures';

function findChromium(): string {
  const found = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => [join(folder, 'chromium'), join(folder, 'chromium-browser')])
    .find(existsSync);
  if (!found) throw new Error('The browser tests need chromium on the PATH.');
  return found;
}

export default defineConfig<object, Settings>({
  outputDir: 'dist',
  reporter: 'list',
  workers: 1,
  forbidOnly: true,
  timeout: 240_000,
  expect: { timeout: 30_000 },
  use: {
    actionTimeout: 30_000,
    viewport: { width: 1000, height: 760 },
    contextOptions: { reducedMotion: 'reduce' },
    timezoneId: 'Europe/Lisbon',
    screenshot: 'only-on-failure',
    launchOptions: {
      executablePath: findChromium(),
      // Chromium's own background requests get no address, so they cannot leave either.
      args: ['--disable-gpu', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
    },
  },
  projects: [
    { name: 'langchain4j', use: { codec: 'langchain4j' } },
    { name: 'spring-ai', use: { codec: 'spring-ai' }, grep: /@every-agent/ },
  ],
});
