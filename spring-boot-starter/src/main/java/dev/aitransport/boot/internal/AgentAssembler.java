package dev.aitransport.boot.internal;

import dev.aitransport.session.Agent;
import dev.aitransport.session.Responder;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Codecs;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Require;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** Chooses what answers, and in which codec, from the application's beans. */
final class AgentAssembler {
  private static final Log LOG = LogFactory.getLog(AgentAssembler.class);

  private final Beans beans;
  private final @Nullable String codecName;
  private final AgentOptions agentOptions;

  AgentAssembler(Beans beans, AiTransportProperties properties) {
    this.beans = beans;
    this.codecName = unlessBlank(properties.codec());
    this.agentOptions = new AgentOptions(properties);
  }

  Agent assemble(Channels channels, SessionOptions options) {
    Codec<?, ?, ?, ?> chosen = chosenCodec();
    TypedResponder responder;
    Codec<?, ?, ?, ?> codec;
    if (beans.has(Responder.class)) {
      responder =
          new TypedResponder(beans.one(Responder.class), beans.declaredType(Responder.class));
      codec = chosen == null ? onlyCodecThatFits(responder) : chosen;
    } else {
      FrameworkBeans framework = framework();
      responder = framework.responder(beans, agentOptions);
      codec = chosen == null ? Codecs.load(framework.codec(), beans.loader()) : chosen;
    }
    Agent agent = responder.toAgent(channels, codec, options);
    LOG.info("The agent uses " + codec.getClass().getSimpleName());
    return agent;
  }

  private @Nullable Codec<?, ?, ?, ?> chosenCodec() {
    if (beans.has(Codec.class)) {
      return beans.one(Codec.class);
    }
    return codecName == null ? null : Codecs.load(codecName, beans.loader());
  }

  private FrameworkBeans framework() {
    List<FrameworkBeans> found =
        Stream.of(FrameworkBeans.values())
            .filter(one -> codecName == null || one.codec().equalsIgnoreCase(codecName))
            .filter(one -> one.isIn(beans))
            .toList();
    Require.that(
        !found.isEmpty(),
        (codecName == null ? "No bean can answer." : "No bean answers in " + codecName + ".")
            + " Define a ChatClient or ChatModel (spring-ai), a StreamingChatModel (langchain4j)"
            + " or a Responder (any codec).");
    Require.that(
        found.size() == 1,
        "There are beans of both frameworks. Set ai-transport.codec to spring-ai or langchain4j.");
    return found.get(0);
  }

  private Codec<?, ?, ?, ?> onlyCodecThatFits(TypedResponder responder) {
    Map<String, Codec<?, ?, ?, ?>> fitting = new TreeMap<>();
    for (Codecs.Entry entry : Codecs.list(beans.loader())) {
      try {
        Codec<?, ?, ?, ?> codec = Codecs.load(entry.name(), beans.loader());
        if (responder.fits(codec)) {
          fitting.put(entry.name(), codec);
        }
      } catch (TransportException unusable) {
        // Expected of the codec whose framework the application does not use.
        LOG.debug(unusable.getMessage());
      }
    }
    Require.that(
        fitting.size() == 1,
        "The codecs that fit the Responder bean are %s. Set ai-transport.codec or define a Codec bean."
            .formatted(fitting.keySet()));
    return fitting.values().iterator().next();
  }

  private static @Nullable String unlessBlank(@Nullable String text) {
    return text == null || text.isBlank() ? null : text.strip();
  }
}
