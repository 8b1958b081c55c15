package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.aitransport.vercel.UIPart;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.CompleteToolCall;
import dev.langchain4j.model.chat.response.PartialToolCall;
import dev.langchain4j.model.chat.response.RawStreamingEvent;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Tool calls, as providers really send them. */
class ToolCallStreamsTest extends ChatTestBase {
  private static final List<String> ONE_CALL = List.of("assistant: a=f({\"n\":1})", "tool a: 10");
  private static final List<String> NO_ARGUMENTS = List.of("assistant: a=now({})", "tool a: noon");

  private static List<String> twoCalls(String first, String second) {
    return List.of(
        "assistant: " + first + "=f({\"n\":1}) " + second + "=f({\"n\":2})",
        "tool " + first + ": 10",
        "tool " + second + ": 20");
  }

  private static Script whole(Integer index1, String id1, Integer index2, String id2) {
    return script()
        .toolDelta(index1, id1, "f", "{\"n\":1}")
        .toolDelta(index2, id2, "f", "{\"n\":2}");
  }

  private static Script continued(String id, String name) {
    return script().toolDelta(0, "a", "f", "{\"n\":").toolDelta(0, id, name, "1}");
  }

  private static Script interleaved(String opening, String first, String second) {
    return script()
        .toolDelta(0, "a", "f", opening)
        .toolDelta(1, "b", "f", opening)
        .toolDelta(0, null, null, first)
        .toolDelta(1, null, null, second);
  }

  static Stream<Arguments> habits() {
    return Stream.of(
        argumentSet("no index", whole(null, "a", null, "b"), twoCalls("a", "b")),
        argumentSet("index 0 for every call", whole(0, "a", 0, "b"), twoCalls("a", "b")),
        argumentSet("indexes from 1", whole(1, "a", 2, "b"), twoCalls("a", "b")),
        argumentSet("no ids", whole(0, null, 1, null), twoCalls("c00000000", "c00000001")),
        argumentSet("one id for both", whole(0, "a", 1, "a"), twoCalls("a", "c00000000")),
        argumentSet("blank id and name later", continued("", ""), ONE_CALL),
        argumentSet("id on every delta", continued("a", null), ONE_CALL),
        argumentSet("id and name on every delta", continued("a", "f"), ONE_CALL),
        argumentSet("a new id on every delta", continued("x", null), ONE_CALL),
        argumentSet("interleaved", interleaved("{\"n\":", "1}", "2}"), twoCalls("a", "b")),
        argumentSet(
            "all names first", interleaved("", "{\"n\":1}", "{\"n\":2}"), twoCalls("a", "b")),
        argumentSet("empty arguments", script().toolDelta(0, "a", "now", ""), NO_ARGUMENTS),
        argumentSet("no arguments", script().toolDelta(0, "a", "now", null), NO_ARGUMENTS),
        argumentSet("null as arguments", script().toolCall("a", "now", "null"), NO_ARGUMENTS),
        argumentSet("blank arguments", script().toolCall("a", "now", " "), NO_ARGUMENTS),
        argumentSet(
            "no arguments, id and name twice",
            script().toolDelta(0, "a", "now", "").toolDelta(0, "a", "now", ""),
            NO_ARGUMENTS),
        argumentSet(
            "stop as the finish reason",
            script().toolCall("a", "f", "{\"n\":1}").finish(Script.Finish.STOP),
            ONE_CALL),
        argumentSet(
            "spaces in the arguments",
            script().toolCall("a", "f", "{\"n\"", ": 1}"),
            List.of("assistant: a=f({\"n\": 1})", "tool a: 10")),
        argumentSet(
            "a call without arguments before one with",
            script().toolCall("a", "now").toolCall("b", "f", "{\"n\":1}"),
            List.of("assistant: a=now({}) b=f({\"n\":1})", "tool a: noon", "tool b: 10")),
        argumentSet(
            "text around a call",
            script().text("Hm").toolCall("a", "now").text("."),
            List.of("assistant: Hm. a=now({})", "tool a: noon")));
  }

  @ParameterizedTest
  @MethodSource("habits")
  void openAiHabitsGiveTheRightCalls(Script stream, List<String> round) {
    assertRound(Provider.OPENAI, stream, round);
  }

  @Test
  void anthropicCallsWithAndWithoutArguments() {
    assertRound(
        Provider.ANTHROPIC,
        script().toolCall("a", "now").toolCall("b", "f", "", "{\"n\":", "1}"),
        List.of("assistant: a=now({}) b=f({\"n\":1})", "tool a: noon", "tool b: 10"));
  }

  private void assertRound(Provider provider, Script stream, List<String> round) {
    chat.use(provider);
    assertThat(chat.ask(stream, DONE)).isEqualTo(RunStatus.COMPLETE);

    List<String> prompt = Stream.concat(Stream.of("user: Hi"), round.stream()).toList();
    assertThat(chat.lastPrompt()).isEqualTo(prompt);
    assertThat(chat.lines())
        .isEqualTo(Stream.concat(prompt.stream(), Stream.of("assistant: Done")).toList());
    assertThat(chat.tools.ran).hasSize(round.size() - 1);
    assertThat(chat.channelText()).doesNotContain("\"toolCallId\":\"\"");
  }

  @Test
  void aClientCallWithoutArgumentsHasAnEmptyObjectAsItsInput() {
    chat.use(Provider.OPENAI);
    assertThat(chat.ask(script().toolCall("a", "location"))).isEqualTo(RunStatus.SUSPENDED);
    assertThat(chat.wireParts())
        .containsExactly(UIPart.Tool.of("a", "location", JsonNodeFactory.instance.objectNode()));
  }

  @Test
  void anIdThatComesAgainInALaterRoundIsReplaced() {
    chat.use(Provider.OPENAI);
    chat.ask(
        script().toolCall("a", "f", "{\"n\":1}"), script().toolCall("a", "f", "{\"n\":2}"), DONE);
    assertThat(chat.lastPrompt())
        .endsWith("tool a: 10", "assistant: c00000000=f({\"n\":2})", "tool c00000000: 20");
  }

  @ParameterizedTest
  @EnumSource
  void unusableCallsGetAnErrorAndTheModelTriesAgain(Provider provider) {
    chat.use(provider);
    Script calls =
        script()
            .toolCall("a", "f", "{\"n\":")
            .toolCall("b", "f", "[1]")
            .toolCall("c", "fly", "{}")
            .toolCall("d", "f", "{\"n\":\"many\"}");
    assertThat(chat.ask(calls, DONE)).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastPrompt())
        .containsExactly(
            "user: Hi",
            "assistant: a=f({}) b=f({}) c=fly({}) d=f({\"n\":\"many\"})",
            "tool a: The arguments are not a complete JSON object.",
            "tool b: The arguments are not a complete JSON object.",
            "tool c: There is no tool named 'fly'.",
            "tool d: The argument 'n' does not fit the tool's schema.");
    assertThat(chat.tools.ran).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void noCallOfAnAnswerThatHitTheTokenLimitRuns(Provider provider) {
    chat.use(provider);
    Script cut =
        script().toolCall("a", "now").toolCall("b", "f", "{\"n\":").finish(Script.Finish.LENGTH);
    assertThat(chat.ask(cut)).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.ask(DONE)).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastPrompt()).contains("assistant: a=now({}) b=f({})");
    assertThat(chat.tools.ran).isEmpty();
  }

  @Test
  void noCallOfAStreamThatWasCutShortRuns() {
    chat.use(Provider.OPENAI);
    Script cut = script().toolCall("a", "f", "{\"n\":1}").toolCall("b", "f", "{\"n\":").cutShort();
    assertThat(chat.ask(cut)).isEqualTo(RunStatus.ERROR);
    chat.ask(DONE);
    assertThat(chat.lastPrompt())
        .containsExactly(
            "user: Hi",
            "assistant: a=f({\"n\":1})",
            "tool a: The call was interrupted, and has no result.",
            "assistant: (no answer)",
            "user: Hi");
    assertThat(chat.tools.ran).isEmpty();
  }

  @Test
  void toolCallsAsTheFinishReasonWithoutACallDoesNotSuspend() {
    chat.use(Provider.OPENAI);
    assertThat(chat.ask(script().text("Hm").finish(Script.Finish.TOOL_CALLS)))
        .isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void readersGetCallsAndResultsAsTheFrameworksEvents() {
    chat.use(Provider.OPENAI);
    Script calls = script().toolCall("a", "now").toolCall("b", "f", "{\"n\":1}");
    List<ChatModelStreamingEvent> events =
        Chat.await(Collector.of(chat.send(calls, DONE).outputs()));

    assertThat(events)
        .filteredOn(PartialToolCall.class::isInstance)
        .map(PartialToolCall.class::cast)
        .map(piece -> piece.index() + piece.id() + piece.name() + piece.partialArguments())
        .contains("1bf{\"n\":1}");
    assertThat(events)
        .filteredOn(CompleteToolCall.class::isInstance)
        .map(CompleteToolCall.class::cast)
        .map(call -> call.index() + call.toolExecutionRequest().name())
        .containsExactlyInAnyOrder("0now", "1f");
    assertThat(events)
        .filteredOn(RawStreamingEvent.class::isInstance)
        .map(event -> ((RawStreamingEvent) event).rawEvent())
        .contains(
            ToolExecutionResultMessage.from("a", "now", "noon"),
            ToolExecutionResultMessage.from("b", "f", "10"));
  }
}
