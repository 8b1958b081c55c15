package dev.aitransport.boot;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;

/** Spring MVC, with the ChatModel that Spring AI's own starter configures. */
class SpringMvcTest extends EndpointContract {
  @EnableAutoConfiguration
  static class App {
    @Bean
    ChannelAuthorizer authorizer() {
      return OWN_CHANNELS;
    }
  }

  @Override
  RunningApp start(String... settings) {
    return new RunningApp(WebApplicationType.SERVLET, App.class, model, settings);
  }

  @Test
  void runsOnTheBootVersionThatTheBuildNames() {
    assertThat(SpringBootVersion.getVersion())
        .isEqualTo(System.getProperty("expected.boot.version"));
  }
}
