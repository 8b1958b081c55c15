package dev.aitransport.spi;

import dev.aitransport.spi.internal.ProviderScan;
import dev.aitransport.spi.internal.Require;
import java.util.List;

/**
 * Finds codecs by name, through each jar's {@link CodecProvider}. Names ignore letter case and
 * surrounding spaces. Code that knows its codec can pass it directly and needs none of this.
 *
 * <p>Methods without a class loader search the thread's context class loader, or this library's own
 * if that one cannot see the library.
 */
public final class Codecs {
  private Codecs() {}

  /**
   * A codec that a jar offers.
   *
   * @param name the name to load it by, in lower case
   * @param description one line about it, or the empty string
   * @param location the jar or directory that holds it
   */
  public record Entry(String name, String description, String location) {}

  /** Lists the codecs on offer, sorted by name, without creating any. */
  public static List<Entry> list() {
    return list(ProviderScan.defaultLoader());
  }

  /**
   * Lists the codecs that a class loader offers, sorted by name, without creating any. A name that
   * two jars claim is listed twice. A provider that cannot be loaded is logged and left out.
   */
  public static List<Entry> list(ClassLoader loader) {
    return ProviderScan.of(loader).offers().stream()
        .map(offer -> new Entry(offer.name(), offer.description(), offer.location()))
        .toList();
  }

  /**
   * Creates the named codec.
   *
   * @throws TransportException if no jar or several have the name, or the codec's framework is
   *     missing
   */
  public static Codec<?, ?, ?, ?> load(String name) {
    return load(name, ProviderScan.defaultLoader());
  }

  /** Like {@link #load(String)}, but searches the given class loader. */
  public static Codec<?, ?, ?, ?> load(String name, ClassLoader loader) {
    return ProviderScan.of(loader).only(name).create();
  }

  /** Like {@link #load(String)}, but also checks the codec's class, so the caller needs no cast. */
  public static <C extends Codec<?, ?, ?, ?>> C load(String name, Class<C> type) {
    return load(name, type, ProviderScan.defaultLoader());
  }

  /** Like {@link #load(String, Class)}, but searches the given class loader. */
  public static <C extends Codec<?, ?, ?, ?>> C load(
      String name, Class<C> type, ClassLoader loader) {
    Codec<?, ?, ?, ?> codec = load(name, loader);
    Require.that(
        type.isInstance(codec),
        "The codec '%s' is a %s, not a %s; ask for that class or use another name"
            .formatted(name.strip(), codec.getClass().getName(), type.getName()));
    return type.cast(codec);
  }
}
