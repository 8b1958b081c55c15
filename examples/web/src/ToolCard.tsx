import { type DynamicToolUIPart, getToolName, type ToolUIPart } from 'ai';
import { CLIENT_TOOL } from './exchanges';
import { Icon } from './Icon';
import type { Conversation } from './useConversation';

type ToolCall = ToolUIPart | DynamicToolUIPart;

interface ToolCardProps {
  call: ToolCall;
  /** The agent is at work on the reply that holds this call. */
  writing: boolean;
  /** The agent has suspended that reply until someone answers. */
  waiting: boolean;
  conversation: Conversation;
}

export function ToolCard({ call, writing, waiting, conversation }: ToolCardProps) {
  const name = getToolName(call);
  const needsApproval = waiting && call.state === 'approval-requested';
  const needsBrowser = waiting && call.state === 'input-available' && name === CLIENT_TOOL;
  const [label, tone] =
    needsApproval || needsBrowser
      ? ['Waiting for you', 'asking']
      : badgeOf(call, writing || waiting);

  return (
    <div className={`tool ${tone}`} role="group" aria-label={`Tool ${name}`}>
      <div className="tool-head">
        <Icon name="tool" />
        <strong>{name}</strong>
        <span className="tool-input">{describe(call.input)}</span>
        <span className="badge">{label}</span>
      </div>
      {call.state === 'output-available' && <p className="tool-body">{describe(call.output)}</p>}
      {call.state === 'output-error' && <p className="tool-body">{call.errorText}</p>}
      {needsApproval && (
        <div className="tool-body">
          <p>The agent asks before it runs this.</p>
          <button className="button" onClick={() => conversation.decide(call.approval.id, false)}>
            Deny
          </button>
          <button
            className="button primary"
            onClick={() => conversation.decide(call.approval.id, true)}
          >
            <Icon name="check" />
            Approve
          </button>
        </div>
      )}
      {needsBrowser && (
        <div className="tool-body">
          <p>The agent asks this browser where it is.</p>
          <button
            className="button primary"
            onClick={() => conversation.shareLocation(call.toolCallId)}
          >
            Share time zone
          </button>
        </div>
      )}
    </div>
  );
}

function badgeOf(call: ToolCall, live: boolean): [label: string, tone: string] {
  switch (call.state) {
    case 'output-available':
      return call.preliminary ? [live ? 'Running' : 'Unfinished', 'plain'] : ['Done', 'done'];
    case 'output-error':
      return ['Failed', 'failed'];
    case 'output-denied':
      return ['Denied', 'failed'];
    case 'approval-responded':
      return call.approval.approved ? ['Approved', 'done'] : ['Denied', 'failed'];
    default:
      return [live ? 'Running' : 'Unfinished', 'plain'];
  }
}

function describe(value: unknown): string {
  if (value === undefined) return '';
  if (typeof value === 'string') return value;
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    return JSON.stringify(value);
  }
  return Object.entries(value)
    .map(([key, member]) => `${key}: ${describe(member)}`)
    .join('  ·  ');
}
