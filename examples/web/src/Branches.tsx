import { IconButton } from './Icon';
import type { Conversation } from './useConversation';

/** Arrows between the versions of a message. The choice is this window's alone. */
export function Branches({ id, conversation }: { id: string; conversation: Conversation }) {
  const branches = conversation.branchesOf(id);
  if (!branches.hasSiblings) return null;
  const { index, siblings } = branches;
  return (
    <span className="branches">
      <IconButton
        icon="previous"
        label="Previous version"
        disabled={conversation.sending || index === 0}
        onClick={() => branches.select(index - 1)}
      />
      {index + 1} / {siblings.length}
      <IconButton
        icon="next"
        label="Next version"
        disabled={conversation.sending || index === siblings.length - 1}
        onClick={() => branches.select(index + 1)}
      />
    </span>
  );
}
