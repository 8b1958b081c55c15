package dev.aitransport.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.ModelRequest;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Agent;
import dev.aitransport.session.AgentSession;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunRequest;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.View;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.spi.Channels;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import dev.langchain4j.agent.tool.ToolSpecification;
import dev.langchain4j.model.chat.StreamingChatModel;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

/** Whose replies reach the model, and what else the session's properties decide. */
class SessionPropertiesTest {
  private static final String CHANNEL = "ai:1";
  private static final String LIST = "ai-transport.session.agent-client-ids";

  private final ScriptedModel model = ScriptedModel.start();
  private final MemoryHub hub = MemoryHub.builder().build();
  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withConfiguration(AutoConfigurations.of(AiTransportAutoConfiguration.class))
          .withBean(Channels.class, () -> hub.client("agent"))
          .withBean(StreamingChatModel.class, () -> Models.langChain4j(model));

  @AfterEach
  void stopModel() {
    model.close();
  }

  private Client clientOf(ApplicationContext app, String user) {
    return new Client(hub.client(user).open(CHANNEL), app.getBean(Agent.class)::handle);
  }

  /** Returns what the model is told that it said, after Ann and two others have spoken for it. */
  private String repliesInPrompt(ApplicationContext app) {
    model.respondWith(request -> Script.script().text("by agent"));
    try (Client ann = clientOf(app, "ann")) {
      ann.ask("Hi");
      speak(ann, "ann");
      speak(ann, "operator");
      speak(ann, null);
      ann.ask("Go on");
    }
    return model.exchanges().get(1).request().turns().stream()
        .filter(turn -> turn.role() == ModelRequest.Role.ASSISTANT)
        .map(ModelRequest.Turn::text)
        .toList()
        .toString();
  }

  private void speak(Client reader, @Nullable String clientId) {
    String text = "by " + (clientId == null ? "nobody" : clientId);
    UIMessage reply = new UIMessage("", UIMessage.Role.ASSISTANT, List.of(new UIPart.Text(text)));
    List<ViewMessage<UIMessage>> shown = reader.session.view().snapshot();
    try (var writer = AgentSession.open(hub.client(clientId).open(CHANNEL), VercelCodec.create())) {
      writer
          .startAfter(shown.get(shown.size() - 1).id())
          .thenCompose(run -> run.send(reply).thenCompose(run::end))
          .join();
    }
    reader.awaitText(text);
  }

  @Test
  void anAskersReplyStaysOutWhileHandOffsAndOldRepliesStay() {
    List<String> lines = new CopyOnWriteArrayList<>();
    Logger log = Logger.getLogger("dev.aitransport.session");
    log.setFilter(entry -> lines.add(entry.getMessage()));
    try {
      runner.run(
          app ->
              assertThat(repliesInPrompt(app))
                  .contains("by agent", "by operator", "by nobody")
                  .doesNotContain("by ann"));

      await()
          .atMost(Client.PATIENCE)
          .until(
              () ->
                  lines.stream()
                      .anyMatch(line -> line.matches(".*\"ann\".*left out.*" + LIST + ".*")));
    } finally {
      log.setFilter(null);
    }
  }

  @Test
  void soItDoesWithTheApplicationsOwnOptions() {
    runner
        .withBean(SessionOptions.class, SessionOptions::defaults)
        .run(
            app ->
                assertThat(repliesInPrompt(app)).contains("by operator").doesNotContain("by ann"));
  }

  @Test
  void aListNamesTheOnlyIdsThatMaySpeak() {
    runner
        .withPropertyValues(LIST + "=ann,other")
        .run(
            app ->
                assertThat(repliesInPrompt(app))
                    .contains("by agent", "by ann", "by nobody")
                    .doesNotContain("by operator"));
  }

  @Test
  void aListCanRefuseRepliesWithoutAnId() {
    runner
        .withPropertyValues(
            LIST + "=operator", "ai-transport.session.keep-unidentified-replies=false")
        .run(
            app ->
                assertThat(repliesInPrompt(app))
                    .contains("by agent", "by operator")
                    .doesNotContain("by ann", "by nobody"));
  }

  @Test
  void aPropertyRestoresTheOldDefault() {
    runner
        .withPropertyValues("ai-transport.session.keep-askers-replies=true")
        .run(app -> assertThat(repliesInPrompt(app)).contains("by ann"));
  }

  @Test
  void propertiesLetOnlyTheAskerStopAndAnswer() {
    onlyTheAskerStopsAndAnswers(runner);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void soTheyDoBesideTheApplicationsHooks(boolean ownOptions) {
    Set<String> heard = ConcurrentHashMap.newKeySet();
    Function<String, Predicate<RunRequest>> audit =
        hook ->
            request -> {
              heard.add(hook);
              return true;
            };
    SessionOptionsCustomizer hooks =
        options -> options.onAnswer(audit.apply("answer")).onCancel(audit.apply("cancel"));
    SessionOptions.Builder own = SessionOptions.builder();
    hooks.customize(own);

    onlyTheAskerStopsAndAnswers(
        ownOptions
            ? runner.withBean(SessionOptions.class, own::build)
            : runner.withBean(SessionOptionsCustomizer.class, () -> hooks));

    assertThat(heard).containsExactlyInAnyOrder("answer", "cancel");
  }

  @Test
  void aListAddsToTheApplicationsOwn() {
    runner
        .withBean(
            SessionOptionsCustomizer.class, () -> options -> options.agentClientIds("operator"))
        .withPropertyValues(LIST + "=ann")
        .run(app -> assertThat(repliesInPrompt(app)).contains("by ann", "by operator"));
  }

  private void onlyTheAskerStopsAndAnswers(ApplicationContextRunner application) {
    model.enqueue(Script.script().toolCall("c1", "where", "{}"), Script.script().text("Bern"));
    ToolSpecification where = ToolSpecification.builder().name("where").build();
    application
        .withBean(
            LangChain4jAgent.class,
            () -> LangChain4jAgent.builder(Models.langChain4j(model)).clientTools(where).build())
        .withPropertyValues(
            "ai-transport.session.who-may-cancel=asker",
            "ai-transport.session.who-may-answer=asker")
        .run(
            app -> {
              try (Client ann = clientOf(app, "ann");
                  Client bob = clientOf(app, "bob")) {
                String runId = Client.resultOf(ann.send("Where?")).id();
                bob.session.view().loadAll().join();

                assertThatThrownBy(() -> answerCall(bob))
                    .hasMessageContainingAll("may not answer", "who-may-answer");
                bob.session.cancel(runId).join();

                assertThat(answerCall(ann).status()).isEqualTo(RunStatus.COMPLETE);
              }
            });
  }

  private static RunInfo answerCall(Client client) {
    View<UIChunk, UIMessage> view = client.session.view();
    return Client.resultOf(
        view.toolResult(view.snapshot().get(1).id(), "c1", TextNode.valueOf("Bern")));
  }

  @Test
  void aPropertyKeepsFailedTurnsInPrompts() {
    model.enqueue(Script.httpError(500, "No"), Script.script().text("Yes"));
    runner
        .withPropertyValues("ai-transport.session.keep-unfinished-runs=true")
        .run(
            app -> {
              try (Client ann = clientOf(app, "ann")) {
                Client.resultOf(ann.send("First"));
                ann.ask("Second");
              }
            });

    assertThat(model.exchanges().get(1).request().summary().toString()).contains("First");
  }

  @Test
  void aValueThatTheOptionsRefuseFailsTheStart() {
    runner
        .withPropertyValues("ai-transport.session.page-size=5000")
        .run(
            app ->
                assertThat(app)
                    .getFailure()
                    .hasMessageContaining("ai-transport.session.page-size must be from 1 to 1000"));
  }

  @Test
  void everyOptionThatIsNoCodeIsAProperty() throws IOException {
    Set<Class<?>> values =
        Set.of(boolean.class, int.class, long.class, Duration.class, String[].class);
    List<String> options =
        Stream.of(SessionOptions.Builder.class.getDeclaredMethods())
            .filter(method -> Modifier.isPublic(method.getModifiers()))
            .filter(method -> Stream.of(method.getParameterTypes()).anyMatch(values::contains))
            .map(Method::getName)
            .map(name -> name.replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT))
            .map(name -> "ai-transport.session." + name)
            .toList();
    Path metadata = Path.of("target/classes/META-INF/spring-configuration-metadata.json");

    assertThat(options)
        .contains(LIST)
        .isSubsetOf(RunningApp.JSON.readTree(metadata.toFile()).findValuesAsText("name"));
  }
}
