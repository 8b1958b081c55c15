import assert from 'node:assert/strict';
import type { ClientRun } from '@ably/ai-transport';
import { createClientSession, createUIMessageCodec, type VercelInput } from '@ably/ai-transport/vercel';
import type { UIMessage } from 'ai';
import { connect } from '../support/ably.js';
import { plain } from '../support/messages.js';
import type { OpenClient } from './client.js';

export type Session = ReturnType<typeof createClientSession>;

/** A page of history that starts inside a run can hide that run, so the tests read one page. */
export const HISTORY_PAGE_SIZE = 1000;

const codec = createUIMessageCodec();

export async function loadHistory(session: Session): Promise<void> {
  await session.connect();
  while (session.view.hasOlder()) await session.view.loadOlder();
}

export async function stopOpenRuns(session: Session): Promise<void> {
  const open = session.view.runs().filter((run) => run.status === 'active' || run.status === 'suspended');
  await Promise.all(open.map((run) => session.cancel(run.runId)));
}

export const runsOf = (session: Session): string[] => session.view.runs().map((run) => run.status);

/** The official SDK's core session, which leaves the POST to us and answers tools in their run. */
export const coreClient: OpenClient = async (place, clientId) => {
  const client = connect(place.ably, clientId);
  const session = createClientSession({ client, channelName: place.channel, historyPageSize: HISTORY_PAGE_SIZE });
  const { view } = session;
  await loadHistory(session);

  const idAt = (index: number): string => view.getMessages()[index]?.codecMessageId ?? assert.fail(`no message ${index}`);

  async function invoke(sending: Promise<ClientRun<VercelInput, UIMessage>>): Promise<void> {
    const body = JSON.stringify((await sending).toInvocation());
    const response = await fetch(place.agent, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
    assert.ok(response.ok, `the agent answered ${response.status}: ${await response.text()}`);
  }

  const answer = (index: number, input: (id: string) => VercelInput) =>
    invoke(view.send(input(idAt(index)), { runId: view.runOf(idAt(index))?.runId }));

  return {
    show: () => Promise.resolve({ messages: plain(view.getMessages().map(({ message }) => message)), runs: runsOf(session) }),
    send: (message) => invoke(view.send(codec.createUserMessage(structuredClone(message)))),
    edit: (index, message) => invoke(view.edit(idAt(index), codec.createUserMessage(message))),
    regenerate: (index) => invoke(view.regenerate(idAt(index))),
    stop: () => stopOpenRuns(session),
    giveResult: (index, { toolCallId }, output) => answer(index, (id) => codec.createToolResult(id, { toolCallId, output })),
    giveError: (index, { toolCallId }, message) => answer(index, (id) => codec.createToolResultError(id, { toolCallId, message })),
    approve: (index, { toolCallId }) => answer(index, (id) => codec.createToolApprovalResponse(id, { toolCallId, approved: true })),
    deny: (index, { toolCallId }, reason) =>
      answer(index, (id) => codec.createToolApprovalResponse(id, { toolCallId, approved: false, reason })),
    close: async () => {
      await session.close();
      client.close();
    },
  };
};
