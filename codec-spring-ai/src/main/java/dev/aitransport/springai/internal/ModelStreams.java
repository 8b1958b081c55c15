package dev.aitransport.springai.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.ModelClient.Rejection;
import dev.aitransport.kit.Provider;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.Toolbox;
import dev.aitransport.kit.TurnContext;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Flow;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.messages.AssistantMessage;
import org.springframework.ai.chat.messages.Message;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.ai.chat.prompt.ChatOptions;
import org.springframework.ai.tool.ToolCallback;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;
import reactor.util.context.ContextView;

/** Calls the model, through the client's advisors, for each round of one reply. */
public final class ModelStreams implements ModelClient<ChatResponse, Message> {
  private final ReplyParts reply;
  private final boolean steered;
  private volatile @Nullable AdvisedTurn turn;
  private volatile boolean closed;

  /**
   * One reply's request to the client.
   *
   * @param agentTools those that the agent adds to the request's
   * @param needsApproval tells a call that will suspend the run
   */
  public record Request(
      ChatClientRequest built,
      RequestMessages messages,
      TurnContext turn,
      List<ToolCallback> agentTools,
      Predicate<ToolCall> needsApproval,
      ContextView context) {}

  public ModelStreams(Request request, ClientChain chain, AgentHabits habits) {
    ChatOptions options =
        SpringAiVersion.offering(
            request.agentTools(), request.built().prompt().getOptions(), chain.model());
    ToolManager manager = ToolManager.of(chain, habits);
    AgentTools tools =
        new AgentTools(
            manager, habits.parallelTools(), request.needsApproval(), () -> requireNonNull(turn));
    tools.offer(options);
    this.steered = TurnPrompt.isSteered(request.messages().conversation());
    this.reply =
        new ReplyParts(
            habits.advisorsEachRound() ? chain.withAdvisorsInTheLoop() : chain,
            habits,
            options,
            request.built().context(),
            request.context(),
            request.turn(),
            request.messages(),
            Eligibility.of(chain, request.built().prompt().getOptions()),
            tools,
            new Sources(),
            new UsageTotals());
  }

  @Override
  public Toolbox tools() {
    return reply.tools();
  }

  @Override
  public boolean tracesItself() {
    return true;
  }

  @Override
  public Provider provider() {
    return ProviderClient.of(reply.chain().model(), reply.options()).rules();
  }

  @Override
  public Flow.Publisher<ChatResponse> stream(List<Message> messages) {
    TurnPrompt prompt = TurnPrompt.of(messages, steered);
    if (turn == null) {
      reply.tools().resumeAfter(prompt, reply.options());
    }
    ChatResponse direct = reply.tools().directAnswer();
    AdvisedTurn advised = turnOf(prompt);
    Flux<ChatResponse> round =
        direct == null ? advised.nextRound(prompt.rounds()) : advised.answer(direct);
    return JdkFlowAdapter.publisherToFlowPublisher(round.contextWrite(reply.context()));
  }

  /** A prompt that is sent again after a failure, or has a newer question, starts afresh. */
  private synchronized AdvisedTurn turnOf(TurnPrompt prompt) {
    AdvisedTurn before = turn;
    if (before != null && !before.isSpent() && !prompt.rounds().isEmpty()) {
      return before;
    }
    AdvisedTurn fresh = new AdvisedTurn(reply, prompt, before != null && before.isSpent());
    turn = fresh;
    if (before != null) {
      before.close();
    }
    if (closed) {
      fresh.close();
    }
    return fresh;
  }

  @Override
  public void beforeTools(Message round) {
    reply.tools().expect((AssistantMessage) round);
  }

  @Override
  public void beforeApprovedTools(Supplier<List<Message>> messages) {
    TurnPrompt prompt = TurnPrompt.of(messages.get(), steered);
    List<Message> rounds = prompt.rounds();
    int resumed = rounds.size() - 2;
    turnOf(prompt).resume(rounds.subList(0, resumed));
    reply.tools().resumeAfter(prompt, reply.options());
  }

  /** An advisor's own HTTP calls fail with the same exceptions, which say nothing of the model. */
  @Override
  public @Nullable Rejection rejectionOf(Throwable failure) {
    AdvisedTurn advised = turn;
    return advised != null && advised.modelFailed() ? Rejections.of(failure) : null;
  }

  @Override
  public @Nullable Message rememberedQuestion() {
    AdvisedTurn advised = turn;
    return advised == null ? null : advised.rememberedQuestion();
  }

  @Override
  public @Nullable String rememberedAnswer() {
    return requireNonNull(turn).takeRememberedAnswer();
  }

  @Override
  public boolean wasTurnedAway() {
    return requireNonNull(turn).wasTurnedAway();
  }

  @Override
  public void close() {
    closed = true;
    Optional.ofNullable(turn).ifPresent(AdvisedTurn::close);
  }
}
