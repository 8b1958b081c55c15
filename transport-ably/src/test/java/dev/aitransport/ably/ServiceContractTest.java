package dev.aitransport.ably;

import dev.aitransport.spi.Channels;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Needs the channel rule for updates and appends on the namespace {@code ai}. */
@EnabledIfSystemProperty(named = "ably.service", matches = "true")
@EnabledIfEnvironmentVariable(named = "ABLY_API_KEY", matches = ".+")
@ParameterizedClass
@EnumSource(Binding.class)
class ServiceContractTest extends ChannelContract {
  private final Binding binding;
  private final Map<String, AblyChannels> clients = new HashMap<>();

  ServiceContractTest(Binding binding) {
    this.binding = binding;
  }

  @Override
  Channels client(String clientId) {
    return clients.computeIfAbsent(
        clientId, id -> binding.builder().key(System.getenv("ABLY_API_KEY")).clientId(id).build());
  }

  @AfterEach
  void closeClients() {
    clients.values().forEach(AblyChannels::close);
  }
}
