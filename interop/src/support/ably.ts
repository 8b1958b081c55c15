import * as Ably from 'ably';

/** Connects ably-js to a local server, with every probe of an outside host turned off. */
export function connect(server: string, clientId: string): Ably.Realtime {
  const { hostname, port, host } = new URL(server);
  const probes = { disableConnectivityCheck: true, wsConnectivityCheckUrl: `ws://${host}` };
  return new Ably.Realtime({
    key: 'local.key:secret',
    clientId,
    endpoint: hostname,
    port: Number(port),
    tls: false,
    fallbackHosts: [],
    transports: ['web_socket'],
    logLevel: 0,
    ...probes,
  });
}
