package dev.aitransport.cli.internal.agent;

import dev.aitransport.cli.internal.CodecPath;
import dev.aitransport.cli.internal.CommandFailure;
import dev.aitransport.cli.internal.Console;
import dev.aitransport.session.Responder;
import dev.aitransport.spi.Codec;
import java.util.Locale;

/**
 * What the command line needs from an AI framework in order to run an agent with it.
 *
 * @param <O> the framework's event type
 * @param <M> the framework's message type
 */
public interface AgentFramework<O, M> {
  /** Returns the framework for a codec's name, which is matched as discovery matches it. */
  static AgentFramework<?, ?> forCodec(Console console, String name) {
    return switch (name.strip().toLowerCase(Locale.ROOT)) {
      // vercel-wire has no Java client for models, and LangChain4j's agent writes the same wire.
      case "langchain4j", "vercel-wire" -> new LangChain4jFramework();
      case "spring-ai" -> new SpringAiFramework();
      default -> {
        CodecPath.load(console, name);
        throw CommandFailure.badInput(
            "--codec: the command line cannot call a model for '%s'; use langchain4j, spring-ai or vercel-wire"
                .formatted(name));
      }
    };
  }

  /** Returns the name that people know it by. */
  String title();

  Codec<?, O, ?, M> codec();

  /** Returns a responder that calls the model through the framework's own OpenAI client. */
  Responder<O, M> responder(ModelEndpoint model, boolean withTools);

  /** Returns a message's text, without any reasoning. */
  String textOf(M message);
}
