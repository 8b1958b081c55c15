package dev.aitransport.boot;

import dev.aitransport.langchain4j.LangChain4jAgent;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.spi.Channels;
import dev.aitransport.springai.SpringAiAgent;
import dev.langchain4j.agent.tool.ToolMemoryId;
import dev.langchain4j.invocation.InvocationParameters;
import dev.langchain4j.model.chat.listener.ChatModelListener;
import dev.langchain4j.model.chat.listener.ChatModelRequestContext;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import jakarta.servlet.Filter;
import java.nio.charset.StandardCharsets;
import java.security.Principal;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.slf4j.MDC;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.ChatClientRequest;
import org.springframework.ai.chat.client.ChatClientResponse;
import org.springframework.ai.chat.client.advisor.api.AdvisorChain;
import org.springframework.ai.chat.client.advisor.api.BaseAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisor;
import org.springframework.ai.chat.client.advisor.api.StreamAdvisorChain;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.chat.observation.ChatModelObservationContext;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.Ordered;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.config.annotation.web.reactive.EnableWebFluxSecurity;
import org.springframework.security.config.web.server.ServerHttpSecurity;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.userdetails.MapReactiveUserDetailsService;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.crypto.bcrypt.BCryptPasswordEncoder;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.server.SecurityWebFilterChain;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The parts of applications with Spring Security: two web stacks, and two frameworks. */
final class SecuredApps {
  private static final PasswordEncoder PASSWORDS = new BCryptPasswordEncoder(4);

  private SecuredApps() {}

  private static List<UserDetails> users() {
    return List.of(user("ann", "USER"), user("bob", "USER"), user("boss", "ADMIN"));
  }

  private static UserDetails user(String name, String role) {
    return User.withUsername(name).password(PASSWORDS.encode("secret")).roles(role).build();
  }

  static Map<String, String> loginOf(String user) {
    String login =
        Base64.getEncoder().encodeToString((user + ":secret").getBytes(StandardCharsets.UTF_8));
    return Map.of("Authorization", "Basic " + login, "X-Tenant", user);
  }

  private static List<Object> noMoreTools(Witness witness) {
    witness.note("toolsForTurn");
    return List.of();
  }

  /** Tools for either framework. */
  public static class Tools {
    private final Witness witness;

    Tools(Witness witness) {
      this.witness = witness;
    }

    @Tool
    @dev.langchain4j.agent.tool.Tool
    public String look() {
      return witness.note("tool").user();
    }

    @Tool
    @dev.langchain4j.agent.tool.Tool
    @PreAuthorize("hasRole('ADMIN')")
    public String audit() {
      return look();
    }

    @Tool
    @dev.langchain4j.agent.tool.Tool
    @PreAuthorize("hasRole('ADMIN')")
    public String refund() {
      return look();
    }

    @Tool
    @dev.langchain4j.agent.tool.Tool
    public String litter() {
      MDC.put("tenant", "littered");
      SecurityContextHolder.clearContext();
      SecurityContextHolder.getContext()
          .setAuthentication(new TestingAuthenticationToken("littered", "", "ROLE_ADMIN"));
      return "done";
    }

    @Tool(name = "sign")
    public String signInSpringAi(ToolContext context) {
      return whoseInSpringAi(context);
    }

    @dev.langchain4j.agent.tool.Tool(name = "sign")
    public String signInLangChain4j(@ToolMemoryId String memoryId, InvocationParameters given) {
      return whoseInLangChain4j(memoryId, given);
    }

    @Tool(name = "whose")
    public String whoseInSpringAi(ToolContext context) {
      return context.getContext().get("aitransport.conversation")
          + " "
          + context.getContext().get("aitransport.caller");
    }

    @dev.langchain4j.agent.tool.Tool(name = "whose")
    public String whoseInLangChain4j(@ToolMemoryId String memoryId, InvocationParameters given) {
      String conversation = given.get("aitransport.conversation");
      String caller = given.get("aitransport.caller");
      return memoryId.equals(conversation) ? conversation + " " + caller : "memory " + memoryId;
    }
  }

  @EnableAutoConfiguration
  @EnableMethodSecurity
  static class Common {
    @Bean
    PasswordEncoder quickPasswords() {
      return PASSWORDS;
    }

    @Bean
    Witness witness() {
      return new Witness();
    }

    @Bean
    Tools tools(Witness witness) {
      return new Tools(witness);
    }

    @Bean
    MemoryHub hub() {
      return MemoryHub.create();
    }

    @Bean
    Channels channels(MemoryHub hub) {
      return hub.client("agent");
    }

    /** One thread, so that each tool runs where every earlier one did. */
    @Bean
    ExecutorService toolThread() {
      return Executors.newSingleThreadExecutor();
    }

    /** Anyone may come in. A visitor has no security context and no MDC. */
    @Bean
    ChannelAuthorizer authorizer() {
      return (caller, channel) -> {
        caller.header("X-Tenant").ifPresent(tenant -> MDC.put("tenant", tenant));
        return caller.principal().map(Principal::getName).or(() -> Optional.of("visitor"));
      };
    }
  }

  @EnableWebSecurity
  @Import(Common.class)
  static class Mvc {
    @Bean
    UserDetailsService users() {
      return new InMemoryUserDetailsManager(SecuredApps.users());
    }

    @Bean
    SecurityFilterChain security(HttpSecurity http) throws Exception {
      return http.csrf(csrf -> csrf.disable())
          .anonymous(anonymous -> anonymous.disable())
          .httpBasic(Customizer.withDefaults())
          .build();
    }

    @Bean
    Filter clearingMdc() {
      return (request, response, chain) -> {
        try {
          chain.doFilter(request, response);
        } finally {
          MDC.clear();
        }
      };
    }
  }

  @EnableWebFluxSecurity
  @Import(Common.class)
  static class WebFlux {
    @Bean
    MapReactiveUserDetailsService users() {
      return new MapReactiveUserDetailsService(SecuredApps.users());
    }

    @Bean
    SecurityWebFilterChain security(ServerHttpSecurity http) {
      return http.csrf(csrf -> csrf.disable()).httpBasic(Customizer.withDefaults()).build();
    }
  }

  /** As most of Spring AI's own advisors do, it moves to one of Reactor's schedulers. */
  private record WatchingAdvisor(Witness witness, int getOrder) implements BaseAdvisor {
    @Override
    public ChatClientRequest before(ChatClientRequest request, AdvisorChain chain) {
      witness.note("before");
      return request;
    }

    @Override
    public ChatClientResponse after(ChatClientResponse response, AdvisorChain chain) {
      witness.note("after");
      return response;
    }
  }

  /** Goes on from a thread that knows nothing, as one does after an HTTP call of its own. */
  private record WanderingAdvisor(String getName, int getOrder) implements StreamAdvisor {
    @Override
    public Flux<ChatClientResponse> adviseStream(
        ChatClientRequest request, StreamAdvisorChain chain) {
      return Mono.<ChatClientRequest>create(sink -> new Thread(() -> sink.success(request)).start())
          .flatMapMany(chain::nextStream);
    }
  }

  static class SpringAi {
    @Bean
    SpringAiAgent agent(
        ChatClient.Builder builder, Tools tools, Witness witness, ExecutorService toolThread) {
      ChatClient client =
          builder
              .defaultTools(tools)
              .defaultAdvisors(
                  new WatchingAdvisor(witness, Ordered.HIGHEST_PRECEDENCE + 1),
                  new WatchingAdvisor(witness, 0),
                  new WanderingAdvisor("wandering", 1))
              .build();
      return SpringAiAgent.builder(client)
          .toolsForTurn(turn -> noMoreTools(witness))
          .requireApproval("refund", "sign")
          .toolExecutor(toolThread)
          .build();
    }

    /** The model starts this observation on the thread that calls it. */
    @Bean
    ObservationHandler<ChatModelObservationContext> modelCalls(Witness witness) {
      return new ObservationHandler<>() {
        @Override
        public void onStart(ChatModelObservationContext context) {
          witness.note("model");
        }

        @Override
        public boolean supportsContext(Observation.Context context) {
          return context instanceof ChatModelObservationContext;
        }
      };
    }
  }

  static class LangChain4j {
    @Bean
    LangChain4jAgent agent(
        ScriptedModel model, Tools tools, Witness witness, ExecutorService toolThread) {
      ChatModelListener listener =
          new ChatModelListener() {
            @Override
            public void onRequest(ChatModelRequestContext request) {
              witness.note("model");
            }
          };
      return LangChain4jAgent.builder(Models.langChain4j(model, listener))
          .tools(tools)
          .toolsForTurn(turn -> noMoreTools(witness))
          .requireApproval("refund", "sign")
          .toolExecutor(toolThread)
          .build();
    }
  }
}
