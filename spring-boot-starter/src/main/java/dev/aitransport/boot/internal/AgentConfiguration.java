package dev.aitransport.boot.internal;

import dev.aitransport.boot.SessionOptionsCustomizer;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ConversationStore;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Metrics;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The agent, its options and its shutdown. */
@Configuration(proxyBeanMethods = false)
public final class AgentConfiguration {
  @Bean
  @ConditionalOnMissingBean
  SessionOptions aiTransportSessionOptions(
      AiTransportProperties properties,
      ObjectProvider<Metrics> metrics,
      ObjectProvider<ConversationStore> store,
      ObjectProvider<SessionOptionsCustomizer> customizers) {
    SessionOptions.Builder options =
        SessionOptions.builder()
            .appendInterval(properties.session().appendInterval())
            .stallTimeout(properties.session().stallTimeout())
            .maxInvocations(properties.session().maxInvocations());
    metrics.ifAvailable(options::metrics);
    store.ifAvailable(options::store);
    customizers.orderedStream().forEach(customizer -> customizer.customize(options));
    return options.build();
  }

  @Bean
  @ConditionalOnMissingBean
  Agent aiTransportAgent(
      Channels channels,
      SessionOptions options,
      AiTransportProperties properties,
      ConfigurableListableBeanFactory beans) {
    return new AgentAssembler(new Beans(beans), properties).assemble(channels, options);
  }

  @Bean
  @ConditionalOnMissingBean(name = "aiTransportShutdown")
  SmartLifecycle aiTransportShutdown(Agent agent, AiTransportProperties properties) {
    return new GracefulShutdown(agent, properties.shutdownGrace());
  }
}
