package dev.aitransport.boot.internal;

import static dev.aitransport.boot.internal.PropertyNames.PREFIX;
import static dev.aitransport.boot.internal.PropertyNames.lettersOf;

import dev.aitransport.session.Responder;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** Warns of properties that are set and have no effect. It logs no value, as one may be a key. */
final class UnusedProperties {
  private static final Log LOG = LogFactory.getLog(UnusedProperties.class);
  private static final String SESSION = PREFIX + "session.";

  private static final Map<String, String> AGENT_METHODS =
      Map.of(PREFIX + "system", "system(text)", PREFIX + "question-keys", "questionKey(id, key)");

  private static final Set<String> TRUST_RULES =
      Set.of(
          SESSION + "agent-client-ids",
          SESSION + "keep-askers-replies",
          SESSION + "keep-unidentified-replies",
          SESSION + "who-may-cancel",
          SESSION + "who-may-answer");

  private final ConfigurableEnvironment environment;
  private final Beans beans;
  private final Set<String> seen = new HashSet<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  UnusedProperties(ConfigurableEnvironment environment, Beans beans) {
    this.environment = environment;
    this.beans = beans;
  }

  void warn() {
    for (PropertySource<?> source : environment.getPropertySources()) {
      if (source instanceof EnumerablePropertySource<?> listed) {
        Stream.of(listed.getPropertyNames())
            .filter(name -> name.toLowerCase(Locale.ROOT).matches("ai[-_.]?transport[._].+"))
            .forEach(name -> check(name, source));
      }
    }
    warnings.forEach(LOG::warn);
  }

  private void check(String given, PropertySource<?> source) {
    boolean variable = source instanceof SystemEnvironmentPropertySource;
    String name =
        PropertyNames.ALL.stream()
            .filter(
                real -> variable ? lettersOf(real).equals(lettersOf(given)) : binds(given, real))
            .findFirst()
            .orElse(null);
    if (name == null) {
      warnings.add(
          given
              + " is not a property, and is ignored. Did you mean "
              + PropertyNames.nearest(given)
              + "?");
    } else if (seen.add(name)) {
      // Only the first source that has a property counts.
      String problem =
          environment.resolvePlaceholders(String.valueOf(source.getProperty(given))).isBlank()
              ? "is empty. Give it a value, or remove it"
              : whyUnused(name);
      if (problem != null) {
        warnings.add(name + " " + problem);
      }
    }
  }

  /** Boot ignores case, dashes and underscores, but not dots. */
  private static boolean binds(String given, String real) {
    return given.replaceAll("[-_]|\\[\\d+]$", "").equalsIgnoreCase(real.replace("-", ""));
  }

  private @Nullable String whyUnused(String name) {
    boolean ownAgent = !beans.factory().containsBean(AgentConfiguration.AGENT);
    if (AGENT_METHODS.containsKey(name) && (ownAgent || hasOwnResponder())) {
      return "is not used, because the application builds its own agent. Call "
          + AGENT_METHODS.get(name)
          + " on the builder of its SpringAiAgent or LangChain4jAgent";
    }
    if (name.startsWith(SESSION)
        && !beans.factory().containsBean(AgentConfiguration.OPTIONS)
        && (ownAgent || !TRUST_RULES.contains(name))) {
      return "is not used, because the application has its own SessionOptions bean. Set it on that"
          + " bean's builder, or use a SessionOptionsCustomizer instead";
    }
    return null;
  }

  private boolean hasOwnResponder() {
    return beans.has(Responder.class)
        || beans.has("dev.aitransport.springai.SpringAiAgent")
        || beans.has("dev.aitransport.langchain4j.LangChain4jAgent");
  }
}
