import { isToolUIPart } from 'ai';
import { Branches } from './Branches';
import { type Exchange, textOf } from './exchanges';
import { Icon, IconButton } from './Icon';
import logo from './logo.svg';
import { ToolCard } from './ToolCard';
import type { Conversation } from './useConversation';

interface ReplyProps {
  exchange: Exchange;
  last: boolean;
  conversation: Conversation;
}

function wasRefused({ metadata }: { metadata?: unknown }): boolean {
  const notes = metadata as { aitransport?: { finishReason?: string } } | undefined;
  return notes?.aitransport?.finishReason === 'content-filter';
}

export function Reply({ exchange: { id, question, reply }, last, conversation }: ReplyProps) {
  const first = reply[0];
  const run = conversation.runOf(reply.at(-1)?.id ?? id);
  const writing = run?.status === 'active' || (last && conversation.sending);
  const status = writing ? 'active' : (run?.status ?? 'unanswered');
  const parts = reply.flatMap((message) => message.parts);
  if (!first && !run && !last) return null;

  function regenerate() {
    if (first) conversation.regenerate(first.id);
    else if (question) conversation.send(textOf(question), question.id);
  }

  return (
    <article className="reply" aria-label="Reply" data-status={status}>
      <img src={logo} alt="" width={26} height={26} />
      <div className="parts">
        {parts.map((part, index) => {
          if (part.type === 'text') {
            return (
              <p key={index} className="text">
                {part.text}
              </p>
            );
          }
          if (part.type === 'reasoning') {
            return (
              <details key={index} className="reasoning" open>
                <summary>
                  Reasoning <Icon name="next" />
                </summary>
                <p>{part.text}</p>
              </details>
            );
          }
          if (isToolUIPart(part)) {
            const waiting = last && status === 'suspended';
            return <ToolCard key={index} call={part} {...{ writing, waiting, conversation }} />;
          }
          return null;
        })}
        {run?.error && (
          <div className="notice" role="alert">
            <Icon name="alert" />
            <p>{run.error.message}</p>
          </div>
        )}
        <div className="actions">
          {writing ? (
            <span className="writing" role="img" aria-label="Writing">
              <i />
              <i />
              <i />
            </span>
          ) : (
            <>
              <IconButton
                icon="regenerate"
                label="Regenerate"
                disabled={conversation.sending}
                onClick={regenerate}
              />
              {first && <Branches id={first.id} conversation={conversation} />}
            </>
          )}
          {status === 'cancelled' && <span>Stopped</span>}
          {reply.some(wasRefused) && <span>Refused by the model</span>}
          {status === 'unanswered' && <span>No answer yet</span>}
        </div>
      </div>
    </article>
  );
}
