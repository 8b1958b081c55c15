package dev.aitransport.kit;

import static dev.aitransport.kit.Plain.calls;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.View;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A tool has the context and the client id only of its approver, or of the reply's asker. */
@Timeout(30)
class BorrowedRightsTest {
  @AutoClose private final Conversation chat = new Conversation();
  private final List<String> ran = new CopyOnWriteArrayList<>();

  @BeforeEach
  void addTools() {
    chat.contextOf = CarriedContextTest::as;
    chat.options.requireApproval("wipe", "book");
    List.of("wipe", "book", "look").forEach(name -> chat.tools.put(name, this::run));
  }

  private String run(ToolCall call) {
    String caller = ToolCallContext.current().turn().clientId().orElse("nobody");
    ran.add(call.name() + " for " + caller + " as " + CarriedContextTest.user());
    return "done";
  }

  private void askForTwoCalls() {
    Plain.Event both =
        sink -> {
          sink.call(0, new ToolCall("w", "wipe", "{}"));
          sink.call(1, new ToolCall("b", "book", "{}"));
          sink.endRound(UIChunk.FinishReason.TOOL_CALLS);
        };
    assertThat(chat.ask("Go", both).status()).isEqualTo(RunStatus.SUSPENDED);
  }

  private View<UIChunk, UIMessage> loaded(String clientId) {
    View<UIChunk, UIMessage> view = chat.viewOf(clientId);
    view.loadAll().join();
    return view;
  }

  private static Send<UIChunk> answer(View<UIChunk, UIMessage> view, String callId, boolean yes) {
    String asking = view.snapshot().get(1).id();
    return yes ? view.approve(asking, callId) : view.deny(asking, callId, "No");
  }

  private void approveWithoutInvoking(String clientId, String callId) {
    var view = chat.viewOf(clientId, invocation -> CompletableFuture.completedFuture(null));
    view.loadAll().join();
    answer(view, callId, true).sent().join();
  }

  @ParameterizedTest
  @ValueSource(strings = {"w", "b"})
  void aDenialLendsNothingToAnothersApproval(String denied) {
    askForTwoCalls();
    var admin = loaded("admin");
    approveWithoutInvoking("alice", "w");

    answer(admin, denied, false).result().join();

    assertThat(ran).containsExactly("wipe for alice as nobody");
    assertThat(chat.warnings).anyMatch(line -> line.contains("\"alice\" approved it"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"admin", "alice"})
  void eachCallOfARoundRunsForItsOwnApprover(String resumer) {
    askForTwoCalls();
    approveWithoutInvoking("bob", "w");

    assertThat(answer(loaded(resumer), "b", true).result().join().status())
        .isEqualTo(RunStatus.COMPLETE);

    assertThat(ran)
        .containsExactly("wipe for bob as nobody", "book for " + resumer + " as " + resumer);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theRestOfAReplyIsNotAnAnswerers(boolean approves) {
    askForTwoCalls();
    answer(loaded("alice"), "w", false).result().join();
    chat.modelWill(calls("look", "{}"));
    chat.inAdapter = place -> ran.add(place + " as " + CarriedContextTest.user());

    answer(loaded("admin"), "b", approves).result().join();

    assertThat(ran).contains("look for alice as nobody", "stream as nobody");
    assertThat(ran.stream().filter(line -> line.contains("admin")).toList())
        .isEqualTo(approves ? List.of("book for admin as admin") : List.of());
  }

  @Test
  void anAskerWhoAnswersKeepsTheirContext() {
    askForTwoCalls();
    answer(loaded("admin"), "w", false).result().join();
    chat.modelWill(calls("look", "{}"));

    answer(loaded("alice"), "b", true).result().join();

    assertThat(ran).containsExactly("book for alice as alice", "look for alice as alice");
  }

  @Test
  void aForkLendsNothingToAnApprovalThatItCopies() {
    chat.clientTools.add("where");
    Plain.Event both =
        sink -> {
          sink.call(0, new ToolCall("w", "wipe", "{}"));
          sink.call(1, new ToolCall("c", "where", "{}"));
          sink.endRound(UIChunk.FinishReason.TOOL_CALLS);
        };
    chat.ask("Go", both);
    approveWithoutInvoking("bob", "w");
    var admin = loaded("admin");

    admin
        .forkWithToolResult(admin.snapshot().get(1).id(), "c", TextNode.valueOf("Bern"))
        .result()
        .join();

    assertThat(ran).containsExactly("wipe for bob as nobody");
  }
}
