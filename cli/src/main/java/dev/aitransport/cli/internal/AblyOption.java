package dev.aitransport.cli.internal;

import dev.aitransport.ably.AblyChannels;
import dev.aitransport.ably.AblyTokens;
import java.net.URI;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --ably} option and {@code ABLY_API_KEY}: where the channels are. */
public final class AblyOption {
  private static final String KEY = "ABLY_API_KEY";
  private static final String PLACEHOLDER_KEY = "local.key:secret";

  @Option(
      names = "--ably",
      paramLabel = "URL",
      description =
          "A local server from 'ait serve', such as http://127.0.0.1:8765; nothing else is then"
              + " contacted. Default: Ably's service, with the key in ABLY_API_KEY.")
  @Nullable URI server;

  public AblyChannels connect(Console console, @Nullable String clientId) {
    AblyChannels.Builder builder = AblyChannels.builder();
    URI local = server;
    if (local != null) {
      CommandFailure.blaming("--ably", () -> builder.local(local));
    }
    CommandFailure.blaming(KEY, () -> builder.key(key(console)));
    return builder.clientId(clientId).build();
  }

  /** Returns an issuer of tokens, unless they would be good on Ably's service. */
  public Optional<AblyTokens> localTokens(Console console) {
    return server == null ? Optional.empty() : Optional.of(AblyTokens.fromKey(key(console)));
  }

  /** Waits for a channel to attach, and names the server if it cannot. */
  public void awaitAttached(CompletableFuture<?> attaching) {
    try {
      attaching.join();
    } catch (CompletionException thrown) {
      throw CommandFailure.failed(
          "cannot attach at "
              + (server == null ? "Ably's service" : server)
              + ": "
              + CommandFailure.of(thrown).getMessage());
    }
  }

  private String key(Console console) {
    Optional<String> key = console.env(KEY);
    if (key.isEmpty() && server == null) {
      throw CommandFailure.badInput(
          "set " + KEY + " to use Ably's service, or run 'ait serve' and give its URL as --ably");
    }
    return key.orElse(PLACEHOLDER_KEY);
  }
}
