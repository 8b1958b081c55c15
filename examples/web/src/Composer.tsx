import { useState } from 'react';
import { Icon } from './Icon';

interface ComposerProps {
  initialText?: string;
  canSend: boolean;
  onSend: (text: string) => void;
  onStop?: () => void;
  /** Given when an earlier question is being edited. */
  onCancel?: () => void;
}

export function Composer({ initialText = '', canSend, onSend, onStop, onCancel }: ComposerProps) {
  const [text, setText] = useState(initialText);
  const ready = canSend && text.trim() !== '';

  function submit(event: { preventDefault: () => void }) {
    event.preventDefault();
    if (!ready) return;
    onSend(text.trim());
    setText('');
  }

  return (
    <form className="composer" onSubmit={submit}>
      <textarea
        aria-label={onCancel ? 'Edited question' : 'Message'}
        placeholder="Ask anything"
        rows={1}
        autoFocus
        value={text}
        onFocus={({ target }) => {
          if (text === initialText) target.setSelectionRange(text.length, text.length);
        }}
        onChange={(event) => setText(event.target.value)}
        onKeyDown={(event) => {
          if (event.nativeEvent.isComposing) return;
          if (event.key === 'Enter' && !event.shiftKey) submit(event);
          if (event.key === 'Escape') onCancel?.();
        }}
      />
      {onCancel && (
        <button type="button" className="button" onClick={onCancel}>
          Cancel
        </button>
      )}
      {onStop && (
        <button type="button" className="button" onClick={onStop}>
          <Icon name="stop" />
          Stop
        </button>
      )}
      <button type="submit" className="button primary square" aria-label="Send" disabled={!ready}>
        <Icon name="send" />
      </button>
    </form>
  );
}
