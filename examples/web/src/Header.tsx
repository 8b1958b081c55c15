import type { ConnectionState } from 'ably';
import { Icon } from './Icon';
import logo from './logo.svg';

const LABELS: Record<ConnectionState, string> = {
  initialized: 'Connecting',
  connecting: 'Connecting',
  connected: 'Connected',
  disconnected: 'Reconnecting',
  suspended: 'Offline',
  closing: 'Offline',
  closed: 'Offline',
  failed: 'Offline',
};

export function Header({ state }: { state: ConnectionState }) {
  return (
    <header>
      <img src={logo} alt="" width={28} height={28} />
      <h1>
        AI Transport <span>for Java</span>
      </h1>
      <span className={`connection ${LABELS[state].toLowerCase()}`} role="status">
        {LABELS[state]}
      </span>
      <nav>
        <a className="button" href={location.href} target="_blank" aria-label="Second window">
          <Icon name="window" />
          <span>Second window</span>
        </a>
        <a className="button" href={location.pathname} aria-label="New chat">
          <Icon name="plus" />
          <span>New chat</span>
        </a>
      </nav>
    </header>
  );
}
