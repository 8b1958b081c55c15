package dev.aitransport.examples.boot;

import dev.aitransport.boot.ChannelAuthorizer;
import dev.aitransport.springai.SpringAiAgent;
import java.security.Principal;
import java.util.regex.Pattern;
import org.springframework.ai.chat.client.ChatClient;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;

/** A travel agent behind a login. Each user has the conversations {@code ai:USER:*}. */
@SpringBootApplication(proxyBeanMethods = false)
public final class TravelApplication {
  /** Serves the agent until the process is stopped. */
  public static void main(String[] args) {
    SpringApplication.run(TravelApplication.class, args);
  }

  @Bean
  ChatClient chatClient(ChatClient.Builder builder) {
    return builder.defaultSystem("You are a travel agent.").defaultTools(new TravelTools()).build();
  }

  @Bean
  ChannelAuthorizer ownConversations() {
    return (caller, channel) ->
        caller
            .principal()
            .map(Principal::getName)
            .filter(user -> channel.matches("ai:" + Pattern.quote(user) + ":[\\w-]+"));
  }

  /** Needed only for the approval: without this bean, the client alone makes the agent. */
  @Bean
  SpringAiAgent travelAgent(ChatClient client) {
    return SpringAiAgent.builder(client).requireApproval("book").build();
  }

  @Bean
  SecurityFilterChain security(HttpSecurity http) throws Exception {
    return http.authorizeHttpRequests(
            paths ->
                paths.requestMatchers("/actuator/health").permitAll().anyRequest().authenticated())
        .httpBasic(Customizer.withDefaults())
        // The endpoint takes only application/json, which another site's form cannot send.
        .csrf(csrf -> csrf.ignoringRequestMatchers("/api/chat"))
        .build();
  }
}
