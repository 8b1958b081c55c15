package dev.aitransport.spi.internal;

import dev.aitransport.spi.CodecProvider;
import dev.aitransport.spi.TransportException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What one class loader offers.
 *
 * @param offers the providers that loaded, by name and then location
 * @param faults why each of the others did not
 */
public record ProviderScan(List<CodecOffer> offers, List<String> faults) {
  private static final System.Logger LOG = System.getLogger(CodecProvider.class.getName());

  /** A loader that cannot list its resources fails at every step, and never reaches the end. */
  private static final int MAX_FAULTS = 100;

  public static ProviderScan of(ClassLoader loader) {
    List<CodecOffer> offers = new ArrayList<>();
    Set<String> faults = new LinkedHashSet<>();
    Iterator<CodecProvider> providers = ServiceLoader.load(CodecProvider.class, loader).iterator();
    for (int failed = 0; failed < MAX_FAULTS; ) {
      try {
        if (!providers.hasNext()) {
          break;
        }
        offers.add(CodecOffer.of(providers.next()));
      } catch (ServiceConfigurationError | LinkageError | RuntimeException broken) {
        failed++;
        faults.add(
            broken.getCause() == null ? "" + broken : broken + " (" + broken.getCause() + ")");
      }
    }
    faults.forEach(
        fault -> LOG.log(System.Logger.Level.WARNING, "A codec provider was left out: {0}", fault));
    offers.sort(Comparator.comparing(CodecOffer::name).thenComparing(CodecOffer::location));
    return new ProviderScan(List.copyOf(offers), List.copyOf(faults));
  }

  /** In a fat jar, the common pool's threads have a context loader that sees no library at all. */
  public static ClassLoader defaultLoader() {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    return context != null && seesThisLibrary(context)
        ? context
        : CodecProvider.class.getClassLoader();
  }

  /** Returns the one offer with this name, or throws with what was found instead. */
  public CodecOffer only(String name) {
    String wanted = CodecOffer.normalize(name);
    List<CodecOffer> matches = offers.stream().filter(o -> o.name().equals(wanted)).toList();
    if (matches.size() == 1) {
      return matches.get(0);
    }
    throw new TransportException(
        TransportException.INVALID_ARGUMENT,
        matches.isEmpty() ? unknown(name.strip()) : clash(wanted, matches));
  }

  private String unknown(String name) {
    String names =
        offers.stream().map(CodecOffer::name).distinct().collect(Collectors.joining(", "));
    return "There is no codec named '%s' (found: %s); use one of those or add the codec's jar%s"
        .formatted(
            name,
            names.isEmpty() ? "none" : names,
            faults.isEmpty()
                ? ""
                : ". Providers that failed to load: " + String.join("; ", faults));
  }

  private static String clash(String name, List<CodecOffer> matches) {
    return "Several codecs are named '%s': %s; keep one of them, or pass the codec directly"
        .formatted(
            name, matches.stream().map(CodecOffer::origin).collect(Collectors.joining(" and ")));
  }

  private static boolean seesThisLibrary(ClassLoader loader) {
    try {
      return Class.forName(CodecProvider.class.getName(), false, loader) == CodecProvider.class;
    } catch (ClassNotFoundException | LinkageError invisible) {
      return false;
    }
  }
}
