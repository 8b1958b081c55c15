package dev.aitransport.boot.internal;

import dev.aitransport.ably.AblyChannels;
import dev.aitransport.ably.AblyTokens;
import dev.aitransport.spi.Channels;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The channels that the agent writes to, and the issuer of its clients' tokens. */
@Configuration(proxyBeanMethods = false)
public final class AblyConfiguration {
  static final String CHANNELS = "aiTransportChannels";
  static final String TOKENS = "aiTransportTokens";

  @Bean
  AblyAccess aiTransportAblyAccess(AiTransportProperties properties, ApplicationContext context) {
    return AblyAccess.of(properties, context.getEnvironment(), context.getClassLoader());
  }

  @Bean(CHANNELS)
  @ConditionalOnMissingBean(Channels.class)
  AblyChannels aiTransportChannels(AblyAccess access, AiTransportProperties properties) {
    return PropertyNames.inFailuresOf(
        "ably",
        () ->
            access
                .channels()
                .clientId(properties.clientId())
                .channelRate(properties.ably().channelRate())
                .connectionRate(properties.ably().connectionRate())
                .maxConnections(properties.ably().maxConnections())
                .build());
  }

  /** An application with channels of its own may have no key, and then gets no issuer. */
  @Bean(TOKENS)
  @ConditionalOnMissingBean
  @Nullable AblyTokens aiTransportTokens(AblyAccess access, AiTransportProperties properties) {
    return access
        .tokens()
        .map(
            tokens ->
                PropertyNames.inFailuresOfOne(
                    "endpoints.token-lifetime",
                    () -> tokens.withLifetime(properties.endpoints().tokenLifetime())))
        .orElse(null);
  }
}
