package dev.aitransport.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.aitransport.boot.Witness.Sighting;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.ModelRequest;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Agent;
import dev.aitransport.session.Invoker;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import io.micrometer.observation.Observation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.slf4j.MDC;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.annotation.Import;
import reactor.core.publisher.Hooks;

/** What a run has of the request that invoked it, with real Spring Security. */
class CallerTest {
  private static final String RUN = "ai.transport.run";
  private static final String REQUEST = "http.server.requests";
  private static final String AUTOMATIC = "spring.reactor.context-propagation=auto";

  /** A framework, with the places where it calls the application and its names for calls. */
  enum Framework {
    SPRING_AI("spring-ai", "gen_ai.client.operation", "spring.ai.tool", "before after"),
    LANGCHAIN4J("langchain4j", "ai.transport.model", "ai.transport.tool", "model");

    final String codec;
    final String modelCall;
    final String toolCall;
    final String ownPlaces;

    Framework(String codec, String modelCall, String toolCall, String ownPlaces) {
      this.codec = codec;
      this.modelCall = modelCall;
      this.toolCall = toolCall;
      this.ownPlaces = ownPlaces;
    }
  }

  @Import({SecuredApps.Mvc.class, SecuredApps.SpringAi.class})
  static class MvcAndSpringAi {}

  @Import({SecuredApps.Mvc.class, SecuredApps.LangChain4j.class})
  static class MvcAndLangChain4j {}

  @Import({SecuredApps.WebFlux.class, SecuredApps.SpringAi.class})
  static class WebFluxAndSpringAi {}

  @Import({SecuredApps.WebFlux.class, SecuredApps.LangChain4j.class})
  static class WebFluxAndLangChain4j {}

  @Nested
  class SpringAiOnMvc extends Contract {
    SpringAiOnMvc() {
      super(WebApplicationType.SERVLET, MvcAndSpringAi.class, Framework.SPRING_AI);
    }
  }

  @Nested
  class SpringAiOnWebFluxWithAutomaticPropagation extends Contract {
    SpringAiOnWebFluxWithAutomaticPropagation() {
      super(WebApplicationType.REACTIVE, WebFluxAndSpringAi.class, Framework.SPRING_AI, AUTOMATIC);
    }
  }

  @Nested
  class LangChain4jOnMvc extends Contract {
    LangChain4jOnMvc() {
      super(WebApplicationType.SERVLET, MvcAndLangChain4j.class, Framework.LANGCHAIN4J);
    }
  }

  @Nested
  class LangChain4jOnWebFlux extends Contract {
    LangChain4jOnWebFlux() {
      super(WebApplicationType.REACTIVE, WebFluxAndLangChain4j.class, Framework.LANGCHAIN4J);
    }
  }

  @TestInstance(TestInstance.Lifecycle.PER_CLASS)
  abstract static class Contract {
    private final ScriptedModel model = ScriptedModel.start();
    private final List<Client> clients = new ArrayList<>();
    private final Framework framework;
    private final RunningApp app;
    private final Witness witness;

    Contract(WebApplicationType stack, Class<?> source, Framework framework, String... settings) {
      this.framework = framework;
      String[] all =
          Stream.concat(Stream.of(settings), Stream.of("ai-transport.codec=" + framework.codec))
              .toArray(String[]::new);
      app = new RunningApp(stack, source, model, all);
      witness = app.context.getBean(Witness.class);
    }

    /** A question names the tool to call, and the answer is that tool's result. */
    @BeforeAll
    void scriptTheModel() {
      model.respondWith(
          request -> {
            ModelRequest.Turn last = request.turns().get(request.turns().size() - 1);
            if (last.role() == ModelRequest.Role.TOOL) {
              return Script.script().text(last.text().replace("\"", ""));
            }
            return last.text().equals("fail")
                ? Script.httpError(400, "No")
                : Script.script().toolCall("call-" + UUID.randomUUID(), last.text(), "{}");
          });
    }

    @AfterEach
    void forget() {
      clients.forEach(Client::close);
      clients.clear();
      Agent agent = app.context.getBean(Agent.class);
      await()
          .pollInterval(Duration.ofMillis(5))
          .atMost(Client.PATIENCE)
          .until(() -> agent.activeInvocations() == 0);
      witness.sightings.clear();
    }

    @AfterAll
    void stop() {
      app.close();
      model.close();
      Hooks.disableAutomaticContextPropagation();
    }

    private Client signedIn(String user, String channel) {
      return join(user, channel, SecuredApps.loginOf(user));
    }

    private Client join(String clientId, String channel, Map<String, String> headers) {
      Client client =
          new Client(
              app.context.getBean(MemoryHub.class).client(clientId).open(channel),
              Invoker.http(app.uri("/api/chat"), () -> headers));
      clients.add(client);
      return client;
    }

    private static RunInfo approve(Client client) {
      client.session.view().loadAll().join();
      List<ViewMessage<UIMessage>> shown = client.session.view().snapshot();
      ViewMessage<UIMessage> asking = shown.get(shown.size() - 1);
      String callId = asking.message().toolCalls().get(0).toolCallId();
      return Client.resultOf(client.session.view().approve(asking.id(), callId));
    }

    private List<Observation.Context> awaitStopped(String name, String channel, int count) {
      return await()
          .pollInterval(Duration.ofMillis(5))
          .atMost(Client.PATIENCE)
          .until(
              () -> witness.stopped(name).stream().filter(one -> isOf(channel, one)).toList(),
              found -> found.size() == count);
    }

    private static boolean isOf(String channel, Observation.ContextView observed) {
      var conversation = observed.getHighCardinalityKeyValue("ai.transport.conversation");
      var parent = observed.getParentObservation();
      return conversation != null
          ? conversation.getValue().equals(channel)
          : parent != null && isOf(channel, parent.getContextView());
    }

    private static String outcomeOf(Observation.Context run) {
      return run.getLowCardinalityKeyValue("outcome").getValue();
    }

    @Test
    void toolsHooksAdvisorsAndEachModelCallSeeTheRequestsContext() {
      assertThat(signedIn("ann", "ai:see").ask("look")).isEqualTo("ann");

      assertThat(witness.sightings)
          .allSatisfy(
              one -> {
                assertThat(List.of(one.user(), one.tenant())).as(one.place()).containsOnly("ann");
                assertThat(one.trace()).as(one.place()).containsSubsequence(RUN, REQUEST);
              })
          .map(Sighting::place)
          .contains("tool", "toolsForTurn")
          .contains(framework.ownPlaces.split(" "));
      assertThat(witness.at("model")).hasSize(2);
    }

    @Test
    void preAuthorizeGuardsATool() {
      assertThat(signedIn("ann", "ai:guard").ask("audit")).isEqualTo("The tool failed.");
      assertThat(witness.at("tool")).isEmpty();

      assertThat(signedIn("boss", "ai:guard2").ask("audit")).isEqualTo("boss");
    }

    @Test
    void anApprovedToolHasTheApproversContext() {
      Client ann = signedIn("ann", "ai:approve");
      assertThat(Client.resultOf(ann.send("refund")).status()).isEqualTo(RunStatus.SUSPENDED);

      assertThat(approve(signedIn("boss", "ai:approve")).status()).isEqualTo(RunStatus.COMPLETE);

      assertThat(witness.at("tool"))
          .extracting(Sighting::user, Sighting::tenant)
          .containsExactly(tuple("boss", "boss"));
      assertThat(awaitStopped(RUN, "ai:approve", 2))
          .map(Contract::outcomeOf)
          .containsExactlyInAnyOrder("suspended", "complete");
    }

    @Test
    void anApproverDoesNotGetTheAskersRights() {
      Client boss = signedIn("boss", "ai:borrow");
      assertThat(Client.resultOf(boss.send("refund")).status()).isEqualTo(RunStatus.SUSPENDED);

      assertThat(approve(signedIn("ann", "ai:borrow")).status()).isEqualTo(RunStatus.COMPLETE);

      assertThat(witness.at("tool")).isEmpty();
    }

    @Test
    void anInputThatSomeoneElsePostsGetsNoUser() {
      Client ann = join("ann", "ai:posted", SecuredApps.loginOf("boss"));

      assertThat(ann.ask("look")).isEqualTo("nobody");

      assertThat(witness.sightings).map(Sighting::tenant).containsOnly("null");
      assertThat(witness.at("tool").get(0).trace()).containsSubsequence(RUN, REQUEST);
    }

    @Test
    void anApprovalLendsItsContextAndCallerToThatCallAlone() {
      Client.resultOf(signedIn("ann", "ai:lend").send("refund"));
      model.enqueue(Script.script().toolCall("next", "whose", "{}"));
      witness.sightings.clear();
      Client boss = signedIn("boss", "ai:lend");

      approve(boss);

      assertThat(boss.lastText()).isEqualTo("ai:lend ann");
      assertThat(witness.at("tool")).map(Sighting::user).containsExactly("boss");
      assertThat(witness.at("model")).map(Sighting::user).containsExactly("nobody", "nobody");
    }

    @Test
    void anApprovedToolFindsItsApproverAsTheCaller() {
      Client.resultOf(signedIn("ann", "ai:sign").send("sign"));
      Client boss = signedIn("boss", "ai:sign");

      approve(boss);

      assertThat(boss.lastText()).isEqualTo("ai:sign boss");
    }

    @Test
    void theWarningOfAFailedRunHasTheRequestsMdc() {
      List<String> tenants = new CopyOnWriteArrayList<>();
      Logger log = Logger.getLogger("dev.aitransport.session");
      log.setFilter(
          entry ->
              entry.getMessage().contains("failed on ai:mdc") && tenants.add(MDC.get("tenant")));
      try {
        Client.resultOf(signedIn("ann", "ai:mdc").send("fail"));
      } finally {
        log.setFilter(null);
      }

      assertThat(tenants).containsOnly("ann");
    }

    @Test
    void aToolFindsTheConversationAndTheCaller() {
      assertThat(signedIn("bob", "ai:whose").ask("whose")).isEqualTo("ai:whose bob");
    }

    @Test
    void aRunIsObservedUnderItsRequestWithItsCallsUnderIt() {
      RunInfo left = Client.resultOf(signedIn("ann", "ai:trace").send("look"));

      Observation.Context run = awaitStopped(RUN, "ai:trace", 1).get(0);
      assertThat(Witness.traceOf(run.getParentObservation())).endsWith(REQUEST);
      assertThat(outcomeOf(run)).isEqualTo("complete");
      assertThat(run.getHighCardinalityKeyValue("ai.transport.run.id").getValue())
          .isEqualTo(left.id());
      awaitStopped(framework.modelCall, "ai:trace", 2);
      awaitStopped(framework.toolCall, "ai:trace", 1);
      assertThat(witness.at("tool").get(0).trace()).startsWith(framework.toolCall);
    }

    @Test
    void aFailedRunsObservationHasItsError() {
      Client.resultOf(signedIn("ann", "ai:fail").send("fail"));

      Observation.Context run = awaitStopped(RUN, "ai:fail", 1).get(0);
      assertThat(outcomeOf(run)).isEqualTo("error");
      assertThat(run.getError()).isNotNull();
      assertThat(awaitStopped(framework.modelCall, "ai:fail", 1).get(0).getError()).isNotNull();
    }

    @Test
    void nothingStaysOnAThreadForTheNextRun() {
      signedIn("boss", "ai:first").ask("litter");
      assertThat(witness.sightings).map(Sighting::user).containsOnly("boss");
      witness.sightings.clear();

      for (int i = 0; i < 3; i++) {
        assertThat(join("visitor", "ai:next" + i, Map.of()).ask("look")).isEqualTo("nobody");
      }
      ExecutorService toolThread = app.context.getBean("toolThread", ExecutorService.class);
      Sighting idle = CompletableFuture.supplyAsync(() -> witness.note("idle"), toolThread).join();

      assertThat(idle.trace()).isEmpty();
      assertThat(witness.sightings)
          .extracting(Sighting::user, Sighting::tenant)
          .containsOnly(tuple("nobody", "null"));
    }

    @Test
    void runsAtTheSameTimeKeepTheirOwnUsers() {
      List<String> users = List.of("ann", "bob", "boss", "ann", "bob", "boss");
      List<Send<UIChunk>> sends =
          users.stream()
              .map(user -> signedIn(user, "ai:" + UUID.randomUUID()).send("look"))
              .toList();
      sends.forEach(Client::resultOf);

      assertThat(clients).map(Client::lastText).isEqualTo(users);
      assertThat(witness.sightings).allMatch(one -> one.user().equals(one.tenant()));
      assertThat(witness.at("model"))
          .map(Sighting::user)
          .containsExactlyInAnyOrderElementsOf(
              Stream.concat(users.stream(), users.stream()).toList());
    }
  }
}
