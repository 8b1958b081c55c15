package dev.aitransport.cli.internal.agent;

import dev.aitransport.ably.AblyChannels;
import dev.aitransport.cli.internal.AblyOption;
import dev.aitransport.cli.internal.Console;
import dev.aitransport.cli.internal.NumericOptions;
import dev.aitransport.cli.internal.TrustOption;
import dev.aitransport.session.Agent;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ait agent}. */
@Command(
    name = "agent",
    header = "Run an agent that answers on POST /api/chat.",
    description = {
      "It binds 127.0.0.1, writes as the client 'agent', and runs until SIGTERM or Ctrl-C. It has"
          + " three example tools: weather runs on the agent, book needs approval, and location"
          + " runs on the client.",
      "",
      "With --ably, GET /api/token?channel=NAME&clientId=ID gives a browser its token."
    },
    footer = {
      "Example:",
      "  ait agent --codec langchain4j --agent-client-id agent --ably http://127.0.0.1:8765"
    })
public final class AgentCommand implements Callable<Integer> {
  public static final String CLIENT_ID = "agent";

  private final Console console;

  @Option(
      names = "--codec",
      required = true,
      paramLabel = "NAME",
      description = "langchain4j, spring-ai or vercel-wire.")
  String codecName = "";

  @Option(
      names = "--port",
      paramLabel = "N",
      converter = NumericOptions.Port.class,
      description = "The port; 0 takes a free one. Default: ${DEFAULT-VALUE}.")
  int port = 8080;

  @Mixin AblyOption ably = new AblyOption();
  @Mixin TrustOption trust = new TrustOption();
  @Mixin ModelOptions models = new ModelOptions();

  @Option(
      names = "--token-rate",
      paramLabel = "N",
      converter = NumericOptions.Count.class,
      description =
          "The scripted model's tokens a second; 0 is full speed. Default: ${DEFAULT-VALUE}.")
  int tokenRate = 40;

  public AgentCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    serve(AgentFramework.forCodec(console, codecName));
    return 0;
  }

  private <O, M> void serve(AgentFramework<O, M> framework) {
    CompletableFuture<Void> stop = console.stopRequested();
    // They close in reverse: no new invocations, then open runs end, then the channels go.
    try (AblyChannels channels = ably.connect(console, CLIENT_ID);
        ModelEndpoint model = models.open(console, tokenRate);
        Agent agent =
            Agent.create(
                channels,
                framework.codec(),
                trust.options().build(),
                framework.responder(model, true));
        AgentEndpoint endpoint = new AgentEndpoint(port, agent, ably.localTokens(console))) {
      console.note("answering with " + model + ", through " + framework.title());
      console.out().println("listening on " + endpoint.uri());
      stop.join();
    }
  }
}
