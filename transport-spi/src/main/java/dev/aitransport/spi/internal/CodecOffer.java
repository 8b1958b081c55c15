package dev.aitransport.spi.internal;

import static java.util.Objects.requireNonNull;

import dev.aitransport.spi.Codec;
import dev.aitransport.spi.CodecProvider;
import dev.aitransport.spi.TransportException;
import java.security.CodeSource;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** A provider that loaded, with what it says of itself. */
public record CodecOffer(CodecProvider provider, String name, String description, String location) {
  static CodecOffer of(CodecProvider provider) {
    String name = normalize(Objects.requireNonNullElse(provider.name(), ""));
    Require.that(!name.isEmpty(), provider.getClass().getName() + " must have a name");
    CodeSource source = provider.getClass().getProtectionDomain().getCodeSource();
    return new CodecOffer(
        provider,
        name,
        Objects.requireNonNullElse(provider.description(), ""),
        source == null || source.getLocation() == null
            ? "an unknown place"
            : source.getLocation().toString());
  }

  static String normalize(String name) {
    return name.strip().toLowerCase(Locale.ROOT);
  }

  /** Creates the codec, or says what is missing. */
  public Codec<?, ?, ?, ?> create() {
    try {
      Codec<?, ?, ?, ?> codec = requireNonNull(provider.create(), "create() returned null");
      touchFramework(codec);
      return codec;
    } catch (LinkageError unlinked) {
      throw new TransportException(
          TransportException.INVALID_ARGUMENT, describe(unlinked), unlinked);
    } catch (RuntimeException thrown) {
      throw new TransportException(
          TransportException.INTERNAL,
          "The codec '%s' could not be created by %s: %s".formatted(name, origin(), thrown),
          thrown);
    }
  }

  String origin() {
    return provider.getClass().getName() + " in " + location;
  }

  /** The JVM links lazily, so a missing framework would otherwise show only in the first run. */
  private static void touchFramework(Codec<?, ?, ?, ?> codec) {
    try {
      codec.createTextMessage("Hello");
    } catch (RuntimeException linkedAnyway) {
      // Only a linkage error tells anything about the class path.
    }
  }

  private String describe(LinkageError unlinked) {
    if (unlinked instanceof ExceptionInInitializerError) {
      return "The codec '%s' from %s failed to initialize: %s"
          .formatted(name, location, unlinked.getCause());
    }
    List<String> required = provider.requiredDependencies();
    String dependencies =
        required.isEmpty() ? "the dependencies of " + location : String.join(" and ", required);
    return unlinked instanceof NoClassDefFoundError
        ? "The codec '%s' needs a class that is missing (%s); add %s"
            .formatted(name, String.valueOf(unlinked.getMessage()).replace('/', '.'), dependencies)
        : "The codec '%s' does not fit the classes at hand (%s); check the version of %s"
            .formatted(name, unlinked, dependencies);
  }
}
