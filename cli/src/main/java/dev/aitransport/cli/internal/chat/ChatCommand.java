package dev.aitransport.cli.internal.chat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.ably.AblyChannels;
import dev.aitransport.cli.internal.AblyOption;
import dev.aitransport.cli.internal.CodecPath;
import dev.aitransport.cli.internal.CommandFailure;
import dev.aitransport.cli.internal.Console;
import dev.aitransport.cli.internal.TrustOption;
import dev.aitransport.cli.internal.agent.AgentEndpoint;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.vercel.VercelCodec;
import dev.aitransport.vercel.tools.FrameworkCodec;
import java.io.IOException;
import java.net.URI;
import java.time.ZoneId;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ait chat}. */
@Command(
    name = "chat",
    header = "Talk to an agent on a channel.",
    description = {
      "Shows the conversation so far, then sends each line that you type. From a pipe, each line"
          + " waits for the answer before it, except /stop.",
      "",
      Chat.HELP
    },
    footer = {
      "Example:",
      "  ait chat my-chat --agent http://127.0.0.1:8080 --ably http://127.0.0.1:8765"
    })
public final class ChatCommand implements Callable<Integer> {
  private final Console console;

  @Parameters(paramLabel = "CHANNEL", description = "The channel's name.")
  String channelName = "";

  @Option(
      names = "--agent",
      required = true,
      paramLabel = "URL",
      description = "The agent's endpoint. A URL without a path means its /api/chat.")
  URI agent = URI.create("");

  @Option(
      names = "--codec",
      paramLabel = "NAME",
      description = "A name from 'ait codecs'. The default reads all three shipped codecs.")
  String codecName = VercelCodec.NAME;

  @Mixin AblyOption ably = new AblyOption();
  @Mixin TrustOption trust = new TrustOption();

  @Option(
      names = "--client-id",
      paramLabel = "ID",
      description = "Who you are on the channel. Default: ${DEFAULT-VALUE}.")
  String clientId = "terminal";

  @Option(
      names = "--location",
      paramLabel = "CITY",
      description = "What the location tool answers. Default: this machine's time zone.")
  @Nullable String city;

  public ChatCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Codec<?, ?, ?, ?> codec = CodecPath.load(console, codecName);
    // The frameworks' messages do not say where a tool call stands. Their wire does.
    return codec instanceof FrameworkCodec<?, ?> ? chat(VercelCodec.create()) : chat(codec);
  }

  private <M> int chat(Codec<?, ?, ?, M> codec) throws IOException, InterruptedException {
    SessionOptions options = trust.options().invoker(Invoker.http(endpoint())).build();
    try (AblyChannels channels = ably.connect(console, clientId);
        ClientSession<?, M> session =
            ClientSession.open(channels.open(channelName), codec, options)) {
      ably.awaitAttached(session.attached());
      session.view().loadAll().join();
      try (Screen screen =
          console.isInteractive() ? new TerminalScreen(console) : new PipeScreen(console)) {
        return new Chat<>(session, codec, screen, clientId, location())
            .run(console.stopRequested());
      }
    }
  }

  private URI endpoint() {
    if (!agent.toString().matches("(?i)https?://.+") || agent.getHost() == null) {
      throw CommandFailure.badInput(
          "--agent must be an http or https URL, such as http://127.0.0.1:8080");
    }
    return agent.getPath().matches("/?") ? agent.resolve(AgentEndpoint.CHAT_PATH) : agent;
  }

  private JsonNode location() {
    return city == null
        ? Json.MAPPER.createObjectNode().put("timeZone", ZoneId.systemDefault().getId())
        : Json.MAPPER.createObjectNode().put("city", city);
  }
}
