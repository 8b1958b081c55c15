package dev.aitransport.springai;

import static dev.aitransport.scripted.Script.script;
import static dev.aitransport.springai.Provider.OPENAI;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.chat.model.ChatResponse;
import org.springframework.util.ClassUtils;
import org.springframework.web.reactive.function.client.WebClient;

/** A model of Spring AI 1 may be told to leave its calls alone. */
class EligibilityTest {
  private static final Script CALL = script().toolCall("a", "f", "{\"n\":1}");

  @RegisterExtension final Chat chat = new Chat();
  @RegisterExtension final Log log = new Log();
  private final Tools tools = new Tools();

  @BeforeEach
  void onlyInVersion1() {
    assumeTrue(Provider.VERSION_1, "Spring AI 2 asks the tool advisor");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theModelsPredicateDecidesAsWithoutUs(boolean allows) {
    Class<?> type =
        ClassUtils.resolveClassName(
            "org.springframework.ai.model.tool.ToolExecutionEligibilityPredicate", null);
    Object predicate =
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, given) ->
                allows
                    && !Objects.equals(
                        Provider.call(given[0], "getInternalToolExecutionEnabled"), false)
                    && ((ChatResponse) given[1]).hasToolCalls());
    ChatClient client = clientOf(Chat.modelWith("toolExecutionEligibilityPredicate", predicate));
    chat.askPlainly(client, "Go", CALL);
    List<String> plain = List.copyOf(tools.ran);
    tools.ran.clear();

    assertThat(chat.with(SpringAiAgent.builder(client), CALL).ask("Go"))
        .isEqualTo(RunStatus.COMPLETE);

    assertThat(tools.ran).isEqualTo(plain).hasSize(allows ? 1 : 0);
  }

  @Test
  void withExecutionOffOnlyAnApprovalRunsACall() {
    ChatClient client =
        clientOf(
            Chat.model(OPENAI, Map.of("internalToolExecutionEnabled", false), WebClient.builder()));
    chat.askPlainly(client, "Go", CALL);

    chat.with(SpringAiAgent.builder(client), CALL).ask("Go");

    assertThat(tools.ran).isEmpty();
    assertThat(log.lines).singleElement().asString().contains("internalToolExecutionEnabled");

    chat.with(SpringAiAgent.builder(client).requireApproval("f"), CALL).ask("Again");
    chat.approve("a");

    assertThat(tools.ran).containsExactly("f 1");
  }

  private ChatClient clientOf(ChatModel model) {
    return ChatClient.builder(model).defaultTools(tools).build();
  }
}
