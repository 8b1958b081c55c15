package dev.aitransport.ably;

import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.spi.Channels;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The contract through ably-java and the local server, with each writer in each format. */
@ParameterizedClass
@EnumSource(Binding.class)
class LocalContractTest extends ChannelContract {
  private final LocalAblyServer server = LocalAblyServer.start();
  private final Map<String, AblyChannels> clients = new HashMap<>();
  private final Binding binding;

  LocalContractTest(Binding binding) {
    this.binding = binding;
  }

  @Override
  Channels client(String clientId) {
    return clients.computeIfAbsent(
        clientId, id -> binding.builder().local(server.uri()).clientId(id).build());
  }

  @AfterEach
  void closeClients() {
    clients.values().forEach(AblyChannels::close);
    server.close();
  }
}
