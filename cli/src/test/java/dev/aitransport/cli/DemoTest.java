package dev.aitransport.cli;

import static dev.aitransport.cli.Invoked.ait;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DemoTest {
  @ParameterizedTest
  @ValueSource(strings = {"langchain4j", "spring-ai"})
  void everyReaderAgreesWithTheModel(String codec) {
    assertThat(ait("demo", "--codec", codec).result())
        .containsSubsequence(
            "scripted",
            "Bob joins",
            "✓ Appends refused",
            "✓ Bob stopped",
            "Carol sees",
            "All three readers agree")
        .doesNotContain("✗");
  }

  @Test
  void damagedTextFailsTheDemo() {
    Invoked demo = ait("demo", "--corrupt");
    assertThat(demo.status()).isEqualTo(1);
    assertThat(demo.out()).contains("✗ Alice has").doesNotContain("All three readers agree");
  }

  @Test
  void aModelThatRefusesIsQuoted() {
    try (ScriptedModel model = ScriptedModel.start()) {
      model.enqueue(Script.httpError(404, "No such model"));
      Invoked demo = ait("demo", "--model-url", model.baseUrl());
      assertThat(demo.status()).isEqualTo(1);
      assertThat(demo.err()).contains("answered 404: No such model");
    }
  }
}
