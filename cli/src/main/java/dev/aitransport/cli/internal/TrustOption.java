package dev.aitransport.cli.internal;

import dev.aitransport.session.SessionOptions;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The option that says whose replies count. */
public final class TrustOption {
  @Option(
      names = "--agent-client-id",
      paramLabel = "ID",
      description =
          "Take replies only from this client id; repeat it for several. 'ait agent' writes as"
              + " agent, and always trusts that id.")
  List<String> agentClientIds = new ArrayList<>();

  /** Without the option, an agent still keeps its users' own replies from the model. */
  public SessionOptions.Builder options() {
    SessionOptions.Builder options = SessionOptions.builder().keepAskersReplies(false);
    return agentClientIds.isEmpty()
        ? options
        : options.agentClientIds(agentClientIds.toArray(String[]::new));
  }
}
