import type { UIMessage } from 'ai';
import { useState } from 'react';
import { Branches } from './Branches';
import { Composer } from './Composer';
import { textOf } from './exchanges';
import { IconButton } from './Icon';
import type { Conversation } from './useConversation';

interface QuestionProps {
  message: UIMessage;
  conversation: Conversation;
}

export function Question({ message, conversation }: QuestionProps) {
  const [editing, setEditing] = useState(false);
  if (editing) {
    return (
      <Composer
        initialText={textOf(message)}
        canSend={!conversation.sending}
        onCancel={() => setEditing(false)}
        onSend={(text) => {
          setEditing(false);
          conversation.send(text, message.id);
        }}
      />
    );
  }
  return (
    <article className="question" aria-label="Question">
      <div className="actions">
        <Branches id={message.id} conversation={conversation} />
        <IconButton
          icon="edit"
          label="Edit"
          disabled={conversation.sending}
          onClick={() => setEditing(true)}
        />
      </div>
      <p className="text">{textOf(message)}</p>
    </article>
  );
}
