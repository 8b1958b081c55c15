package dev.aitransport.kit.internal;

import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.spi.Registration;
import java.util.List;

/** One attempt at a reply whose tools the framework runs. */
final class RelayedReply<O, M> implements ToolLoop.Relay {
  private final LoopSettings<O, M> settings;
  private final LiveReply<O> reply;
  private final TurnContext turn;

  RelayedReply(LoopSettings<O, M> settings, LiveReply<O> reply, TurnContext turn) {
    this.settings = settings;
    this.reply = reply;
    this.turn = turn;
  }

  @Override
  public TurnContext turn() {
    return turn;
  }

  @Override
  public void offer(List<String> toolNames) {
    reply.write(writer -> writer.calls().expect(List.copyOf(toolNames)::contains));
  }

  @Override
  public Registration enter(ToolCall call) {
    ToolCall published = new ToolCall(reply.publishedIdOf(call), call.name(), call.arguments());
    RunningTool tool = new RunningTool(published, turn, reply, settings.scheduler());
    Registration bound = tool.bind();
    // The thread is the framework's, and may be reading other replies' sockets next.
    Registration watching = reply.whenOver(() -> tool.cancel(() -> {}));
    return () -> {
      watching.close();
      bound.close();
      tool.finish();
    };
  }

  @Override
  public String describe(String tool, Throwable failure) {
    return settings.describe(tool, failure);
  }
}
