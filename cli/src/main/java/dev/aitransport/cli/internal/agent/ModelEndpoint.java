package dev.aitransport.cli.internal.agent;

import dev.aitransport.scripted.ScriptedModel;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * An OpenAI-compatible model.
 *
 * @param url the base URL, without a slash at the end
 * @param scripted the built-in endpoint that serves the URL, if that is what it is
 */
public record ModelEndpoint(String url, String name, String key, @Nullable ScriptedModel scripted)
    implements AutoCloseable {
  /** Returns the same model behind a proxy. */
  public ModelEndpoint through(String proxyUrl) {
    return new ModelEndpoint(proxyUrl, name, key, null);
  }

  /** Says which model it is, without the key or anything else in the URL that may be secret. */
  @Override
  public String toString() {
    URI address = URI.create(url);
    return scripted != null
        ? "the built-in scripted model (--model-url names a real one)"
        : name
            + " at "
            + address.getHost()
            + (address.getPort() < 0 ? "" : ":" + address.getPort());
  }

  @Override
  public void close() {
    if (scripted != null) {
      scripted.close();
    }
  }
}
