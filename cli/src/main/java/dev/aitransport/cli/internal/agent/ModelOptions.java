package dev.aitransport.cli.internal.agent;

import dev.aitransport.cli.internal.CommandFailure;
import dev.aitransport.cli.internal.Console;
import dev.aitransport.scripted.ScriptedModel;
import java.net.URI;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose a model. */
public final class ModelOptions {
  /** The clients insist on a key, which local models do not have. */
  private static final String NO_KEY = "none";

  @Option(
      names = "--model-url",
      paramLabel = "URL",
      description =
          "An OpenAI-compatible base URL ending in /v1 (OpenAI, Ollama, vLLM), with any key in"
              + " OPENAI_API_KEY. Default: a built-in scripted model.")
  @Nullable URI url;

  @Option(
      names = "--model",
      paramLabel = "NAME",
      description = "The model to ask for at --model-url. Default: ${DEFAULT-VALUE}.")
  String name = "gpt-4o-mini";

  /** Starts the scripted model, at this rate, unless a URL was given. */
  public ModelEndpoint open(Console console, int tokensPerSecond) {
    if (name.isBlank()) {
      throw CommandFailure.badInput("--model must not be blank");
    }
    if (url == null) {
      ScriptedModel scripted = ScriptedModel.start(tokensPerSecond);
      return new ModelEndpoint(scripted.baseUrl(), name, NO_KEY, scripted);
    }
    String base = url.toString().replaceFirst("/+$", "");
    if (!base.matches("https?://[^?#]+")
        || url.getHost() == null
        || base.endsWith("/chat/completions")) {
      throw CommandFailure.badInput(
          "--model-url must be an http or https base URL, such as http://127.0.0.1:11434/v1");
    }
    String key = console.env("OPENAI_API_KEY").orElse(NO_KEY);
    if (!key.matches("\\p{Graph}+")) {
      throw CommandFailure.badInput("OPENAI_API_KEY holds a space or a character that no key has");
    }
    return new ModelEndpoint(base, name, key, null);
  }
}
