import { useAbly, useConnectionStateListener } from 'ably/react';
import { useState } from 'react';
import { Composer } from './Composer';
import { Header } from './Header';
import { Icon, IconButton } from './Icon';
import { Question } from './Question';
import { Reply } from './Reply';
import { useConversation } from './useConversation';
import { useFollowEnd } from './useFollowEnd';
import { Welcome } from './Welcome';

export function Chat() {
  const conversation = useConversation();
  const { exchanges, problem, unsent } = conversation;
  const { scroller, content, follow } = useFollowEnd();

  const { connection } = useAbly();
  const [{ state, reason }, setConnection] = useState({ state: connection.state, reason: '' });
  useConnectionStateListener((change) =>
    setConnection((before) => ({
      state: change.current,
      // A retry has no reason of its own; keep the last one until it succeeds.
      reason: change.current === 'connected' ? '' : (change.reason?.message ?? before.reason),
    })),
  );
  const online = state === 'connected';

  function ask(text: string) {
    follow();
    conversation.send(text);
  }

  return (
    <div className="page">
      <Header state={state} />
      <main ref={scroller}>
        <div
          ref={content}
          className="column messages"
          role="log"
          aria-busy={conversation.answering}
        >
          {exchanges.length === 0 && !conversation.loading && online && <Welcome onAsk={ask} />}
          {exchanges.map((exchange) => (
            <section key={exchange.id} className="exchange">
              {exchange.question && (
                <Question message={exchange.question} conversation={conversation} />
              )}
              <Reply
                exchange={exchange}
                last={exchange === exchanges.at(-1)}
                conversation={conversation}
              />
            </section>
          ))}
        </div>
      </main>
      <footer className="column">
        {reason && (
          <div className="notice warning" role="alert">
            <Icon name="alert" />
            <p>Not connected. {reason}</p>
          </div>
        )}
        {problem && !reason && (
          <div className="notice" role="alert">
            <Icon name="alert" />
            <p>{problem.message}</p>
            <button type="button" className="button" onClick={() => location.reload()}>
              Reload
            </button>
            <IconButton icon="close" label="Dismiss" onClick={conversation.dismissProblem} />
          </div>
        )}
        <Composer
          key={unsent?.id}
          initialText={unsent?.text}
          canSend={online && !conversation.sending && !conversation.loading}
          onSend={ask}
          onStop={conversation.answering ? conversation.stop : undefined}
        />
        <p className="hint">Reload or open a second window at any time. The reply carries on.</p>
      </footer>
    </div>
  );
}
