import assert from 'node:assert/strict';
import { ChatTransportProvider, useChatTransport, useMessageSync } from '@ably/ai-transport/vercel/react';
import { useChat, type UseChatHelpers } from '@ai-sdk/react';
import { AblyProvider } from 'ably/react';
import {
  getToolName,
  lastAssistantMessageIsCompleteWithApprovalResponses,
  lastAssistantMessageIsCompleteWithToolCalls,
  type UIMessage,
} from 'ai';
import { createElement } from 'react';
import TestRenderer from 'react-test-renderer';
import { connect } from '../support/ably.js';
import { eventually } from '../support/eventually.js';
import { plain, type Call } from '../support/messages.js';
import type { OpenClient } from './client.js';
import { HISTORY_PAGE_SIZE, loadHistory, runsOf, stopOpenRuns, type Session } from './core.js';

// Lets the renderer run on real time, outside `act`.
Object.assign(globalThis, { IS_REACT_NATIVE_TEST_ENVIRONMENT: true });

interface Hooks {
  chat: UseChatHelpers<UIMessage>;
  session: Session;
}

function Chat({ onRender }: { onRender: (hooks: Hooks) => void }): null {
  const { session, chatTransport } = useChatTransport();
  const chat = useChat({
    transport: chatTransport,
    sendAutomaticallyWhen: (state) =>
      lastAssistantMessageIsCompleteWithToolCalls(state) || lastAssistantMessageIsCompleteWithApprovalResponses(state),
  });
  useMessageSync({ setMessages: chat.setMessages });
  onRender({ chat, session });
  return null;
}

/** React's `useChat` on the official chat transport, which answers client tools in a fork. */
export const useChatClient: OpenClient = async (place, clientId) => {
  const client = connect(place.ably, clientId);
  let rendered: Hooks | undefined;
  const page = TestRenderer.create(
    createElement(
      AblyProvider,
      { client },
      createElement(
        ChatTransportProvider,
        { channelName: place.channel, api: place.agent, historyPageSize: HISTORY_PAGE_SIZE },
        createElement(Chat, { onRender: (hooks) => (rendered = hooks) }),
      ),
    ),
  );
  const hooks = (): Hooks => rendered ?? assert.fail('the page has not rendered');
  const { session } = await eventually(hooks);
  await loadHistory(session);

  const idAt = (index: number): string => hooks().chat.messages[index]?.id ?? assert.fail(`no message ${index}`);
  const approvalOf = (call: Call): string => call.approval?.id ?? assert.fail('no approval was requested');
  const toolOf = (call: Call) => ({ tool: getToolName(call), toolCallId: call.toolCallId });

  /** Acts once the page takes input again. The hook's promises last as long as the reply does. */
  async function act(action: (chat: Hooks['chat']) => unknown): Promise<void> {
    await eventually(() => assert.match(hooks().chat.status, /ready|error/));
    action(hooks().chat);
  }

  return {
    show() {
      const { messages, error } = hooks().chat;
      const runs = runsOf(session);
      // `useMessageSync` would repair the messages and so hide a chunk that `useChat` refused.
      if (error && !runs.includes('error')) throw error;
      return Promise.resolve({ messages: plain(messages), runs });
    },
    send: (message) => act((chat) => chat.sendMessage(message)),
    edit: (index, { parts }) => act((chat) => chat.sendMessage({ parts, messageId: idAt(index) })),
    regenerate: (index) => act((chat) => chat.regenerate({ messageId: idAt(index) })),
    stop: () => (hooks().chat.status === 'streaming' ? hooks().chat.stop() : stopOpenRuns(session)),
    giveResult: (_, call, output) => act((chat) => chat.addToolOutput({ ...toolOf(call), output })),
    giveError: (_, call, errorText) => act((chat) => chat.addToolOutput({ ...toolOf(call), state: 'output-error', errorText })),
    approve: (_, call) => act((chat) => chat.addToolApprovalResponse({ id: approvalOf(call), approved: true })),
    deny: (_, call, reason) => act((chat) => chat.addToolApprovalResponse({ id: approvalOf(call), approved: false, reason })),
    close: async () => {
      await session.close();
      page.unmount();
      client.close();
    },
  };
};
