import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { isToolUIPart, type DynamicToolUIPart, type ToolUIPart, type UIMessage } from 'ai';

export type Part = UIMessage['parts'][number];
export type Call = ToolUIPart | DynamicToolUIPart;

export const userMessage = (...parts: (string | Part)[]): UIMessage => ({
  id: randomUUID(),
  role: 'user',
  parts: parts.map((part) => (typeof part === 'string' ? { type: 'text', text: part } : part)),
});

export const textOf = (message: UIMessage | undefined, type: 'text' | 'reasoning' = 'text'): string =>
  (message?.parts ?? []).map((part) => (part.type === type ? part.text : '')).join('');

/** Returns the conversation's only tool call. */
export function callOf(messages: UIMessage[]): Call {
  const calls = messages.flatMap((message) => message.parts.filter(isToolUIPart));
  assert.equal(calls.length, 1, `expected one tool call in ${JSON.stringify(messages)}`);
  return calls[0] as Call;
}

/** Drops undefined members, as JSON does. */
export const plain = <T>(value: T): T => JSON.parse(JSON.stringify(value)) as T;

/** Removes what only Java readers keep. This is the table "What JavaScript readers lose". */
export function withoutJavaExtras(messages: UIMessage[]): UIMessage[] {
  const lose = (part: Part): object => ({
    ...part,
    providerMetadata: undefined,
    callProviderMetadata: undefined,
    resultProviderMetadata: undefined,
    ...(part.type === 'file' && { filename: undefined }),
    ...(isToolUIPart(part) && part.state === 'output-denied' && { approval: { id: '', approved: false } }),
  });
  return plain(
    messages.map((message) => ({
      ...message,
      metadata: message.role === 'user' ? undefined : message.metadata,
      parts: message.parts.map(lose) as Part[],
    })),
  );
}
