package dev.aitransport.kit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.kit.Plain.Event;
import dev.aitransport.session.RunStatus;
import dev.aitransport.vercel.UIChunk.FinishReason;
import dev.aitransport.vercel.UIPart;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(30)
class OddCallsTest {
  @AutoClose private final Conversation chat = new Conversation();
  private final List<String> ran = new CopyOnWriteArrayList<>();

  /** A stream is its deltas, each as {@code index/id/name/arguments}. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          0/a//{"n": ~ 0//add/1}                        | {"n":1}
          0/a/ad/ ~ 0//d/ ~ 0///{"n":1}                 | {"n":1}
          0/a/ad/{"n" ~ 0//d/:1}                        | {"n":1}
          0/a/ad/ ~ 0/a/add/{"n": ~ 0/a/add/1}          | {"n":1}
          0/a/add/{} ~ 0///{"n":1}                      | {"n":1}
          0/a/add/{"n":1} ~ 0///{"n": 1}                | {"n":1}
          0/a/add/{"n":1} ~ 0///{}                      | {"n":1}
          0/a/add/                                      | {}
          0/a/ad/{"n":1} ~ 1/b/add/{"n":2} ~ 0//d/      | {"n":1}{"n":2}
          0/a/add/{"n":1} ~ 0///{"n":2}                 | ``
          0/a/add/{"n":1} ~ 0///junk                    | ``
          """)
  void aCallRunsOnceWithWhatTheModelMeantOrNotAtAll(String stream, String expected) {
    chat.tools.put("add", call -> String.valueOf(ran.add(call.input().toString())));
    Event round =
        sink -> {
          for (String delta : stream.split(" ~ ", -1)) {
            String[] fields = delta.split("/", 4);
            sink.callDelta(
                Integer.parseInt(fields[0]), new ToolCall(fields[1], fields[2], fields[3]));
          }
          sink.endRound(FinishReason.TOOL_CALLS);
        };

    assertThat(chat.ask("Add", round).status()).isEqualTo(RunStatus.COMPLETE);

    assertThat(ran.stream().sorted().collect(Collectors.joining())).isEqualTo(expected);
    assertThat(chat.lastShown().toolCalls()).extracting(UIPart.Tool::toolName).containsOnly("add");
    assertThat(chat.lastShown().toolCalls().get(0).toolCallId()).isEqualTo("a");
  }
}
