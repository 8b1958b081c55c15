import * as Ably from 'ably';

/** Connects with short-lived tokens from the agent's server. The API key never comes here. */
export function connect(channel: string, clientId: string): Ably.Realtime {
  const local = import.meta.env.VITE_LOCAL_ABLY as string | undefined;
  return new Ably.Realtime({
    authUrl: '/api/token',
    authParams: { channel, clientId },
    disconnectedRetryTimeout: 2000,
    // Otherwise ably-js closes for good on `beforeunload`, which a page can outlive.
    closeOnUnload: false,
    ...(local ? localOnly(new URL(local)) : {}),
  });
}

/** Without all of these, ably-js also contacts Ably's fallback and connectivity hosts. */
function localOnly(server: URL) {
  return {
    endpoint: server.hostname,
    port: Number(server.port),
    tls: false,
    fallbackHosts: [],
    transports: ['web_socket' as const],
    disableConnectivityCheck: true,
    wsConnectivityCheckUrl: `ws://${server.host}`,
  };
}
