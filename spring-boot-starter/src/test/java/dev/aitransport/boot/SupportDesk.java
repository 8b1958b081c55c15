package dev.aitransport.boot;

import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.springai.OneToolServer;
import dev.aitransport.springai.Provider;
import io.modelcontextprotocol.client.McpClient;
import io.modelcontextprotocol.client.McpSyncClient;
import java.security.Principal;
import java.util.List;
import java.util.Map;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.ai.chat.client.advisor.MessageChatMemoryAdvisor;
import org.springframework.ai.chat.client.advisor.SafeGuardAdvisor;
import org.springframework.ai.chat.client.advisor.vectorstore.QuestionAnswerAdvisor;
import org.springframework.ai.chat.memory.ChatMemory;
import org.springframework.ai.chat.memory.MessageWindowChatMemory;
import org.springframework.ai.chat.model.ChatModel;
import org.springframework.ai.document.Document;
import org.springframework.ai.tool.annotation.Tool;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.ai.vectorstore.VectorStore;
import org.springframework.ai.vectorstore.filter.Filter;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.Ordered;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;

/** An application as it was before us: a login, memory, retrieval, a safeguard and MCP tools. */
@EnableAutoConfiguration
@EnableMethodSecurity
class SupportDesk {
  /** What the safeguard blocks. */
  static final String FORBIDDEN = "poison";

  /** What retrieval finds for any question. */
  static final String FACT = "Returns are free";

  /** Tools that only a customer may use, and that know which one is asking. */
  public static class Orders {
    @Tool(description = "The customer's latest order")
    @PreAuthorize("hasRole('CUSTOMER')")
    public String order() {
      return "Skis for " + SecurityContextHolder.getContext().getAuthentication().getName();
    }
  }

  @Bean
  Orders orders() {
    return new Orders();
  }

  @Bean
  McpSyncClient atlas() {
    return McpClient.sync(new OneToolServer()).requestTimeout(Client.PATIENCE).build();
  }

  @Bean
  ChatModel model(@Value("${desk.provider}") Provider provider, ScriptedModel endpoint) {
    return provider.connect(endpoint);
  }

  @Bean
  ChatMemory memory() {
    return MessageWindowChatMemory.builder().maxMessages(4).build();
  }

  @Bean
  @SuppressWarnings("removal") // In Spring AI 1, defaultTools takes no callbacks.
  ChatClient client(
      ChatClient.Builder builder, ChatMemory memory, Orders orders, McpSyncClient atlas) {
    return builder
        .defaultSystem(system -> system.text("You work for {shop}.").param("shop", "Acme"))
        .defaultTools(orders)
        .defaultToolCallbacks(OneToolServer.toolOf(atlas))
        .defaultAdvisors(
            new SafeGuardAdvisor(List.of(FORBIDDEN), "Not here.", Ordered.HIGHEST_PRECEDENCE + 1),
            MessageChatMemoryAdvisor.builder(memory).build(),
            QuestionAnswerAdvisor.builder(new OneFact()).build())
        .build();
  }

  /** The same behind its login, with all that the starter asks of it. */
  @EnableWebSecurity
  @Import(SupportDesk.class)
  static class OnTheWeb {
    @Bean
    UserDetailsService users() {
      return new InMemoryUserDetailsManager(
          User.withUsername("ann").password("{noop}secret").roles("CUSTOMER").build());
    }

    @Bean
    SecurityFilterChain security(HttpSecurity http) throws Exception {
      return http.csrf(csrf -> csrf.disable())
          .authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
          .httpBasic(Customizer.withDefaults())
          .build();
    }

    @Bean
    ChannelAuthorizer authorizer() {
      return (caller, channel) -> caller.principal().map(Principal::getName);
    }
  }

  private static final class OneFact implements VectorStore {
    @Override
    public List<Document> similaritySearch(SearchRequest request) {
      return List.of(new Document("returns", FACT, Map.of()));
    }

    @Override
    public void add(List<Document> documents) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void delete(List<String> ids) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void delete(Filter.Expression filter) {
      throw new UnsupportedOperationException();
    }
  }
}
