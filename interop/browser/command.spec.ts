import { expect, test } from '@playwright/test';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { RUN, startExample } from './support/example';

const run = (...options: string[]) =>
  spawnSync(RUN, options, { encoding: 'utf8', timeout: 200_000 });

test('Ctrl-C stops the page, the agent and the server', async ({ request }) => {
  const example = await startExample();
  const servers = [example.url, ...(example.log().match(/http:\/\/127\.0\.0\.1:\d+/g) ?? [])];
  try {
    expect(new Set(servers).size).toBe(3);
    for (const url of servers) await request.get(url);
  } finally {
    expect(await example.stop()).toBe(0);
  }
  for (const url of servers) await expect(request.get(url)).rejects.toThrow('ECONNREFUSED');
});

for (const [option, cause] of [
  ['--port=high', '--port must be from 0 to 65535'],
  ['--colour', "Unknown option '--colour'"],
  ['--codec=none', 'langchain4j'],
] as const) {
  test(`${option} is refused with its cause`, () => {
    const { status, stderr } = run('--port=0', option);
    expect(stderr).toContain(cause);
    expect(status).toBe(2);
  });
}

test('a port that is taken is named', async () => {
  const squatter = createServer().listen(0, '127.0.0.1');
  await once(squatter, 'listening');
  const port = String((squatter.address() as AddressInfo).port);
  const { status, stderr } = run(`--port=${port}`);
  squatter.close();
  expect(stderr).toContain(`Port ${port} is taken`);
  expect(status).toBe(2);
});
