package dev.aitransport.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.Script;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Invoker;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.annotation.Import;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.core.context.SecurityContextImpl;

/** An application whose user is in a strategy bean, and not in the static holder. */
class SecurityStrategyTest {
  static class OwnStrategy implements SecurityContextHolderStrategy {
    @SuppressWarnings("ThreadLocalUsage") // Each application has its own.
    private final ThreadLocal<SecurityContext> held =
        ThreadLocal.withInitial(this::createEmptyContext);

    @Override
    public void clearContext() {
      held.remove();
    }

    @Override
    public SecurityContext getContext() {
      return held.get();
    }

    @Override
    public void setContext(SecurityContext context) {
      held.set(context);
    }

    @Override
    public SecurityContext createEmptyContext() {
      return new SecurityContextImpl();
    }
  }

  @Import({SecuredApps.Mvc.class, SecuredApps.LangChain4j.class, OwnStrategy.class})
  static class Mvc {}

  @Import({SecuredApps.WebFlux.class, SecuredApps.LangChain4j.class, OwnStrategy.class})
  static class WebFlux {}

  @ParameterizedTest
  @EnumSource(names = {"SERVLET", "REACTIVE"})
  void preAuthorizeFindsTheUserAndTheThreadKeepsNone(WebApplicationType stack) {
    Class<?> source = stack == WebApplicationType.SERVLET ? Mvc.class : WebFlux.class;
    try (ScriptedModel model = ScriptedModel.start();
        RunningApp app = new RunningApp(stack, source, model, "ai-transport.codec=langchain4j")) {
      Witness witness = app.context.getBean(Witness.class);

      audit(app, model, "ann");
      assertThat(witness.at("tool")).isEmpty();
      audit(app, model, "boss");
      assertThat(witness.at("tool")).hasSize(1);

      OwnStrategy strategy = app.context.getBean(OwnStrategy.class);
      ExecutorService toolThread = app.context.getBean("toolThread", ExecutorService.class);
      assertThat(
              CompletableFuture.supplyAsync(strategy::getContext, toolThread)
                  .join()
                  .getAuthentication())
          .isNull();
    }
  }

  private static void audit(RunningApp app, ScriptedModel model, String user) {
    model.enqueue(Script.script().toolCall("c1", "audit", "{}"), Script.script().text("Done"));
    try (Client client =
        new Client(
            app.context.getBean(MemoryHub.class).client(user).open("ai:" + user),
            Invoker.http(app.uri("/api/chat"), () -> SecuredApps.loginOf(user)))) {
      client.ask("Audit");
    }
  }
}
