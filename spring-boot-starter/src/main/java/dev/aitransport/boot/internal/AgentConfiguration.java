package dev.aitransport.boot.internal;

import dev.aitransport.boot.SessionOptionsCustomizer;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ConversationStore;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Metrics;
import io.micrometer.observation.ObservationRegistry;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** The agent, its options and its shutdown. */
@Configuration(proxyBeanMethods = false)
public final class AgentConfiguration {
  static final String AGENT = "aiTransportAgent";
  static final String OPTIONS = "aiTransportSessionOptions";

  @Bean(OPTIONS)
  @ConditionalOnMissingBean
  SessionOptions aiTransportSessionOptions(
      AiTransportProperties properties,
      ObjectProvider<Metrics> metrics,
      ObjectProvider<ConversationStore> store,
      ObjectProvider<SessionOptionsCustomizer> customizers) {
    SessionOptions.Builder options =
        PropertyNames.inFailuresOf(
            "session", () -> SessionProperties.toOptions(properties.session()));
    metrics.ifAvailable(options::metrics);
    store.ifAvailable(options::store);
    customizers.orderedStream().forEach(customizer -> customizer.customize(options));
    return SessionProperties.withAccessRules(properties.session(), options.build());
  }

  @Bean(AGENT)
  @ConditionalOnMissingBean
  Agent aiTransportAgent(
      Channels channels,
      SessionOptions options,
      AiTransportProperties properties,
      ObjectProvider<ObservationRegistry> observations,
      ConfigurableListableBeanFactory beans) {
    // Options of the application's own start from the library's defaults, which trust everyone.
    SessionOptions safe =
        beans.containsBean(OPTIONS)
            ? options
            : SessionProperties.withTrustRules(properties.session(), options);
    return new CallerAwareAgent(
        new AgentAssembler(new Beans(beans), properties).assemble(channels, safe), observations);
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "reactor.core.scheduler.Schedulers")
  static final class WithReactor {
    @Bean
    @Lazy(false)
    ReactorHandOn aiTransportReactorHandOn() {
      return new ReactorHandOn();
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.security.core.context.SecurityContextHolder")
  static final class WithSecurity {
    @Bean
    @Lazy(false)
    @Nullable SecurityStrategy aiTransportSecurityStrategy(
        ObjectProvider<SecurityContextHolderStrategy> strategies) {
      SecurityContextHolderStrategy strategy = strategies.getIfUnique();
      return strategy == null ? null : SecurityStrategy.carry(strategy);
    }
  }

  @Bean
  @Lazy(false)
  SmartInitializingSingleton aiTransportUnusedProperties(
      ConfigurableEnvironment environment, ConfigurableListableBeanFactory beans) {
    return () -> new UnusedProperties(environment, new Beans(beans)).warn();
  }

  @Bean
  @ConditionalOnMissingBean(name = "aiTransportShutdown")
  SmartLifecycle aiTransportShutdown(Agent agent, AiTransportProperties properties) {
    return new GracefulShutdown(agent, properties.shutdownGrace());
  }
}
