import { ChatTransportProvider } from '@ably/ai-transport/vercel/react';
import '@fontsource-variable/inter';
import { AblyProvider } from 'ably/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Chat } from './Chat';
import { connect } from './connect';
import { Header } from './Header';
import './styles/page.css';
import './styles/messages.css';

const randomId = () => crypto.randomUUID().slice(0, 8);

// The address names the conversation, so a reload or a second window finds it again.
const address = new URL(location.href);
const conversation = address.searchParams.get('conversation') || randomId();
address.searchParams.set('conversation', conversation);
history.replaceState(null, '', address);

const root = createRoot(document.getElementById('root') ?? document.body);

if (/^[\w-]{1,64}$/.test(conversation)) {
  const channel = `ai:${conversation}`;
  const client = connect(channel, (sessionStorage.clientId ??= `guest-${randomId()}`) as string);
  root.render(
    <StrictMode>
      <AblyProvider client={client}>
        {/* SDK 0.8.0 can lose turns at the edge of a history page, so ask for the largest pages. */}
        <ChatTransportProvider channelName={channel} api="/api/chat" historyPageSize={1000}>
          <Chat />
        </ChatTransportProvider>
      </AblyProvider>
    </StrictMode>,
  );
} else {
  root.render(
    <>
      <Header state="closed" />
      <div className="column messages">
        <p className="notice" role="alert">
          A conversation is named by up to 64 letters, digits and dashes. Start a new chat.
        </p>
      </div>
    </>,
  );
}
