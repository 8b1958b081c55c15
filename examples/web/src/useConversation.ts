import {
  useChatTransport,
  useClientSession,
  useMessageSync,
  useView,
} from '@ably/ai-transport/vercel/react';
import { useChat } from '@ai-sdk/react';
import { useEffect, useState } from 'react';
import { CLIENT_TOOL, exchangesOf, textOf, toolCallsAreAnswered } from './exchanges';

const WHOLE_HISTORY = 10_000;

export type Conversation = ReturnType<typeof useConversation>;

/** `useChat` holds the messages and sends. The session adds runs, branches and other windows. */
export function useConversation() {
  const { session, chatTransport } = useChatTransport();
  const chat = useChat({ transport: chatTransport, sendAutomaticallyWhen: toolCallsAreAnswered });
  useMessageSync({ setMessages: chat.setMessages });
  const view = useView({ limit: WHOLE_HISTORY });

  const [sessionError, setSessionError] = useState<Error>();
  useClientSession({ onError: setSessionError });
  // SDK 0.8.0 connects without handling a failure. This call shares that attempt's promise.
  useEffect(() => {
    session.connect().catch(setSessionError);
  }, [session]);

  const [unsent, setUnsent] = useState<{ id: string; text: string }>();

  const runs = view.runs();
  const activeRuns = runs.filter((run) => run.status === 'active');
  const sending = chat.status === 'submitted' || chat.status === 'streaming';

  // The session has its own id for each message, which differs from useChat's.
  const keyOf = (id: string) =>
    view.messages.find(({ message }) => message.id === id)?.codecMessageId ?? '';

  // A failed run shows its error in place, so that error needs no banner.
  const problem = [view.loadError, chat.error, sessionError].find(
    (error) => error && !runs.some((run) => run.error?.message === error.message),
  );

  function dismissProblem() {
    chat.clearError();
    setSessionError(undefined);
  }

  return {
    exchanges: exchangesOf(chat.messages),
    loading: view.loading,
    sending,
    answering: sending || activeRuns.length > 0,
    problem,
    dismissProblem,
    /** A question that never reached the channel, to offer again. */
    unsent,
    runOf: (id: string) => view.runOf(keyOf(id)),
    branchesOf: (id: string) => view.branchSelection(keyOf(id)),

    /** With `messageId`, the text replaces that question on a new branch. */
    send: (text: string, messageId?: string) => {
      dismissProblem();
      void chat.sendMessage({ text, messageId }).then(() => {
        const published = session.view
          .getMessages()
          .some(({ message }) => textOf(message) === text);
        if (!published && !messageId) setUnsent({ id: crypto.randomUUID(), text });
      });
    },
    regenerate: (messageId: string) => {
      dismissProblem();
      void chat.regenerate({ messageId });
    },
    /** `chat.stop` knows only this window's request, so the runs of others are cancelled too. */
    stop: () => {
      void chat.stop();
      for (const run of activeRuns) session.cancel(run.runId).catch(setSessionError);
    },
    decide: (approvalId: string, approved: boolean) => {
      void chat.addToolApprovalResponse({ id: approvalId, approved });
    },
    shareLocation: (toolCallId: string) => {
      const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
      void chat.addToolOutput({ tool: CLIENT_TOOL, toolCallId, output: { timeZone } });
    },
  };
}
