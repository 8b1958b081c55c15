import {
  getToolName,
  isToolUIPart,
  lastAssistantMessageIsCompleteWithApprovalResponses,
  lastAssistantMessageIsCompleteWithToolCalls,
  type UIMessage,
} from 'ai';

/** The one tool of the example agent that runs in the browser. */
export const CLIENT_TOOL = 'location';

/** A question and its reply. A reply that waited for a tool has more than one message. */
export interface Exchange {
  id: string;
  question?: UIMessage;
  reply: UIMessage[];
}

export function exchangesOf(messages: UIMessage[]): Exchange[] {
  const exchanges: Exchange[] = [];
  messages.forEach((message, index) => {
    const last = exchanges.at(-1);
    if (message.role === 'user') {
      exchanges.push({ id: message.id, question: message, reply: [] });
    } else if (message.role === 'assistant' && !isRepeatedBy(message, messages[index + 1])) {
      if (last) last.reply.push(message);
      else exchanges.push({ id: message.id, reply: [message] });
    }
  });
  return exchanges;
}

/** While a reply resumes, useChat streams into a copy of the message that held the tool call. */
function isRepeatedBy(message: UIMessage, next: UIMessage | undefined): boolean {
  const callId = message.parts.find(isToolUIPart)?.toolCallId;
  return next?.parts.some((part) => isToolUIPart(part) && part.toolCallId === callId) ?? false;
}

/** Whether the user has given all that the agent was waiting for. */
export function toolCallsAreAnswered(chat: { messages: UIMessage[] }): boolean {
  const calls = chat.messages.at(-1)?.parts.filter(isToolUIPart) ?? [];
  return (
    lastAssistantMessageIsCompleteWithApprovalResponses(chat) ||
    (lastAssistantMessageIsCompleteWithToolCalls(chat) &&
      calls.some((call) => getToolName(call) === CLIENT_TOOL))
  );
}

export function textOf(message: UIMessage): string {
  return message.parts.map((part) => (part.type === 'text' ? part.text : '')).join('');
}
