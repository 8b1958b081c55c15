package dev.aitransport.cli.internal.demo;

import dev.aitransport.cli.internal.Console;
import dev.aitransport.cli.internal.agent.AgentFramework;
import dev.aitransport.cli.internal.agent.ModelEndpoint;
import dev.aitransport.cli.internal.agent.ModelOptions;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ait demo}. */
@Command(
    name = "demo",
    header = "Stream an agent to three readers, and check that they agree.",
    description =
        "Starts a local server and an agent. One reader watches live, one joins in mid-answer and"
            + " stops the next answer, and one loads history; on the way, the server refuses some"
            + " writes. It needs no account, and exits 0 only if every reader has what the model"
            + " sent.",
    footer = {"Example:", "  ait demo --codec spring-ai"})
public final class DemoCommand implements Callable<Integer> {
  private final Console console;

  @Option(
      names = "--codec",
      paramLabel = "NAME",
      description = "langchain4j or spring-ai. Default: ${DEFAULT-VALUE}.")
  String codecName = "langchain4j";

  @Mixin ModelOptions models = new ModelOptions();

  @Option(
      names = "--corrupt",
      description = "Damage the text between the model and the agent, to see the check fail.")
  boolean corrupt;

  public DemoCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws InterruptedException {
    AgentFramework<?, ?> framework = AgentFramework.forCodec(console, codecName);

    try (ModelEndpoint model = models.open(console, 0)) {
      if (model.scripted() != null) {
        model.scripted().enqueue(Dialogue.answers());
      }
      Demo.run(new Narrator(console), framework, model, corrupt);
    }
    return 0;
  }
}
