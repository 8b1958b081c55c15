// An agent made of the official SDK and `streamText`. Arguments: the Ably server and the model.
import { json } from 'node:stream/consumers';
import { pageUntilLocated, type InvocationData } from '@ably/ai-transport';
import { vercelRunOutcome, withAgentSession } from '@ably/ai-transport/vercel';
import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { convertToModelMessages, stepCountIs, streamText, tool, type LanguageModel } from 'ai';
import { z } from 'zod';
import { connect } from './ably.js';
import { listen } from './service.js';

const place = z.object({ city: z.string() });

/** The same three tools as `bin/ait agent` has. */
const tools = {
  weather: tool({ inputSchema: place, execute: ({ city }) => ({ city, celsius: 15 }) }),
  book: tool({ inputSchema: place, needsApproval: true, execute: ({ city }) => ({ booked: city }) }),
  location: tool({ inputSchema: z.object({}) }),
};

async function answer(server: string, model: LanguageModel, request: InvocationData): Promise<void> {
  // Sessions on one connection share their channel, and the first to end would detach it.
  const client = connect(server, 'agent');
  try {
    await withAgentSession({ client, invocation: request }, async ({ session, invocation }) => {
      const run = session.createRun(invocation);
      await pageUntilLocated(run, request);
      while (run.view.hasOlder()) await run.view.loadOlder();
      await run.start();
      const result = streamText({
        model,
        tools,
        messages: await convertToModelMessages(run.view.getMessages().map(({ message }) => message)),
        stopWhen: stepCountIs(5),
        abortSignal: run.abortSignal,
        onError: () => {},
      });
      const outcome = await vercelRunOutcome(await run.pipe(result.toUIMessageStream()), result.finishReason);
      await (outcome.reason === 'suspend' ? run.suspend() : run.end(outcome));
    });
  } finally {
    client.close();
  }
}

const [server = '', modelUrl = ''] = process.argv.slice(2);
const model = createOpenAICompatible({ name: 'scripted', baseURL: modelUrl })('scripted');
const { url } = await listen(async (request, response) => {
  const invocation = (await json(request)) as InvocationData;
  response.writeHead(202).end();
  await answer(server, model, invocation).catch((error: unknown) => {
    console.error('The JavaScript agent failed:', error);
  });
});
console.log(`listening on ${url}`);
