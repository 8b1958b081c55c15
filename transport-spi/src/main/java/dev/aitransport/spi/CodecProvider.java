package dev.aitransport.spi;

import java.util.List;

/**
 * Makes a codec discoverable through {@link java.util.ServiceLoader}. Only {@link #create} may
 * touch a framework's classes, so that listing codecs works when a framework is missing.
 */
public interface CodecProvider {
  /** Returns the name that users look the codec up by. */
  String name();

  /** Creates the codec. */
  Codec<?, ?, ?, ?> create();

  /** Returns one line about the codec, for listings. */
  default String description() {
    return "";
  }

  /** Returns the Maven coordinates to add when {@link #create} fails for a missing class. */
  default List<String> requiredDependencies() {
    return List.of();
  }
}
