package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.session.RunStatus;
import io.modelcontextprotocol.client.McpClient;
import io.modelcontextprotocol.client.McpSyncClient;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.ai.tool.function.FunctionToolCallback;
import org.springframework.util.Assert;

/** The model is told of its own mistakes, and of nothing that the application's code threw. */
class ToolMistakesTest {
  @RegisterExtension final Chat chat = new Chat();

  enum Seat {
    AISLE,
    WINDOW
  }

  record Leg(int stops) {
    Leg {
      if (stops < 0) {
        throw new IllegalArgumentException("password=hunter2");
      }
    }
  }

  static final class Flights {
    @Tool(description = "Counts")
    int count(int n) {
      Assert.isTrue(n > 1, "password=hunter2");
      return n;
    }

    @Tool(description = "Seats")
    String seat(Seat seat) {
      return seat.name();
    }

    @Tool(description = "Dates")
    String date(LocalDate day) {
      return day.toString();
    }

    @Tool(description = "Routes")
    int route(List<Leg> legs) {
      return legs.size();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          count | {"n":"x"}                 | 'n' must be of type integer
          count | {}                        | 'n' is missing
          seat  | {"seat":"ROOF"}           | 'seat' must be one of ["AISLE","WINDOW"]
          seat  | {}                        | 'seat' is missing
          date  | {"day":"soon"}            | 'day' cannot be read
          route | {"legs":[{"stops":"x"}]}  | 'legs[0].stops' must be of type integer
          route | {"legs":[{"stops":-1}]}   | do not fit the tool's schema
          leg   | {"stops":[]}              | 'stops' must be of type integer
          count | {"n":"1"}                 | The tool failed
          leg   | {"stops":1}               | The tool failed
          """)
  void namesABadArgumentButNeverQuotesAnException(String tool, String arguments, String told) {
    Function<Leg, String> failing =
        leg -> {
          throw new IllegalStateException("password=hunter2");
        };
    ToolCallback function =
        FunctionToolCallback.builder("leg", failing)
            .description("Fails")
            .inputType(Leg.class)
            .build();
    assertThat(toldAfter(tool, arguments, new Flights(), function)).contains(told);
    assertThat(chat.wire().toString()).doesNotContain("hunter2");
  }

  @Test
  void passesOnAnMcpToolsErrorResultButNotItsConnectionsFailure() {
    OneToolServer server = new OneToolServer();
    try (McpSyncClient client = McpClient.sync(server).build()) {
      ToolCallback tool = OneToolServer.toolOf(client);
      assertThat(toldAfter("find", "{}", tool)).contains("No such city");
      server.broken = true;
      assertThat(toldAfter("find", "{}", tool))
          .contains("The tool failed")
          .doesNotContain("hunter2");
    }
  }

  private String toldAfter(String tool, String arguments, Object... tools) {
    chat.with(Chat.agent(OPENAI).tools(tools), script().toolCall("a", tool, arguments));
    assertThat(chat.ask("Go")).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.calls()).last().asString().contains("OUTPUT_ERROR");
    List<String> prompt = chat.lastRequest().summary();
    return prompt.get(prompt.size() - 1);
  }
}
