package dev.aitransport.kit;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import org.junit.jupiter.api.Test;

class ToolResultTest {
  @Test
  void jsonTextBecomesAValue() {
    assertThat(ToolResult.outputOf("{ \"a\": [1.50, \"\\u00e9\"] }"))
        .hasToString("{\"a\":[1.5,\"é\"]}");
    assertThat(ToolResult.outputOf("42").isInt()).isTrue();
  }

  @Test
  void textThatATreeWouldChangeStaysText() {
    for (String text :
        List.of(
            "",
            "sunny",
            "\"quoted\"",
            "{\"a\":1} and more",
            "{\"a\":1,\"a\":2}",
            "[12345678901234567890.123456789]",
            "1e999")) {
      assertThat(ToolResult.outputOf(text)).isEqualTo(TextNode.valueOf(text));
    }
  }
}
