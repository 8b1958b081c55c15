package dev.aitransport.kit.internal;

import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.Provider;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolLoop;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.spi.internal.Require;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Starts each attempt at a reply. */
public final class DefaultToolLoop<O, M> implements ToolLoop<O, M> {
  private final LoopSettings<O, M> settings;

  public DefaultToolLoop(LoopSettings<O, M> settings) {
    this.settings = settings;
  }

  @Override
  public Flow.Publisher<O> reply(List<M> prompt, Function<TurnContext, ModelClient<O, M>> model) {
    TurnContext turn = TurnContext.of(prompt);
    List<M> fixed = List.copyOf(prompt);
    TurnScope scope = TurnScope.of(prompt);
    Require.that(!fixed.isEmpty(), "The prompt is empty; pass the turn's messages");
    return subscriber ->
        new SubscriptionBuffer<O>(subscriber)
            .open(
                buffer -> {
                  LiveReply<O> reply =
                      new LiveReply<>(
                          settings.events(),
                          buffer,
                          scope,
                          PromptRepair.callIds(fixed, settings.messages()),
                          new Seals(settings.questionKeys(), turn));
                  reply.runOn(
                      settings.hookThreads(), () -> attempt(reply, model.apply(turn), turn, fixed));
                });
  }

  private void attempt(
      LiveReply<O> reply, ModelClient<O, M> client, TurnContext turn, List<M> prompt) {
    reply.whenOver(client::close);
    new LoopRun<>(settings, reply, client, turn).start(prompt);
  }

  @Override
  public UnaryOperator<List<M>> rulesOf(Provider provider) {
    LinkDownloads downloads = new LinkDownloads(settings.allowedDownloads());
    return new ProviderFit<>(settings.messages(), provider, downloads)::fit;
  }

  @Override
  public boolean needsApproval(ToolCall call, TurnContext turn) {
    return settings.approvals().needsApproval(call, turn);
  }

  @Override
  public String describe(String tool, Throwable failure) {
    return settings.describe(tool, failure);
  }

  @Override
  public Executor toolExecutor() {
    return settings.toolExecutor();
  }
}
