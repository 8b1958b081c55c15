package dev.aitransport.spi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.spi.internal.ProviderScan;
import java.io.IOException;
import java.lang.module.Configuration;
import java.lang.module.ModuleFinder;
import java.net.URL;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Enumeration;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CodecsTest {
  private static CodecJars jars;

  private interface OtherCodec extends Codec<String, String, String, String> {}

  @BeforeAll
  static void buildJars(@TempDir Path directory) throws IOException {
    jars = new CodecJars(directory);
  }

  @Test
  void listsByNameWithoutLoadingAFrameworkOrACodec() throws IOException {
    try (CodecJars.Loader loader = jars.loader("plain", "framed", "framework")) {
      assertThat(Codecs.list(loader)).containsExactly(entry("framed"), entry("plain"));
      assertThat(loader.hasLoaded("framed.TheCodec")).isFalse();
      assertThat(loader.hasLoaded("framework.Note")).isFalse();

      Codecs.load("framed", loader);
      assertThat(loader.hasLoaded("framework.Note")).isTrue();
    }
  }

  @Test
  void namesIgnoreCaseAndSurroundingSpaces() throws IOException {
    try (CodecJars.Loader loader = jars.loader("plain")) {
      assertThat(Codecs.load("\tpLAIn ", loader).createTextMessage("hi")).isEqualTo("hi");
    }
  }

  @Test
  void anUnknownNameIsAnsweredWithTheNamesFound() throws IOException {
    try (CodecJars.Loader loader = jars.loader("plain", "framed")) {
      assertThatThrownBy(() -> Codecs.load("plane", loader))
          .isInstanceOfSatisfying(
              TransportException.class,
              thrown -> assertThat(thrown.code()).isEqualTo(TransportException.INVALID_ARGUMENT))
          .hasMessageContainingAll("'plane'", "found: framed, plain");
    }
    assertThatThrownBy(() -> Codecs.load("plain")).hasMessageContaining("found: none");
  }

  @Test
  void aClashNamesBothJarsAndSparesOtherNames() throws IOException {
    try (CodecJars.Loader loader = jars.loader("plain", "rival", "framed", "framework")) {
      assertThatThrownBy(() -> Codecs.load("plain", loader))
          .hasMessageContainingAll("plain.jar", "rival.jar");
      assertThat(names(loader)).containsExactly("framed", "plain", "plain");
      assertThat(Codecs.load("framed", loader).getClass().getName()).isEqualTo("framed.TheCodec");
    }
  }

  @Test
  void aMissingFrameworkSaysWhatToAdd() throws IOException {
    try (CodecJars.Loader loader = jars.loader("framed", "plain")) {
      assertThatThrownBy(() -> Codecs.load("framed", loader))
          .isInstanceOf(TransportException.class)
          .hasMessageContainingAll("framework.Note", "add org.example:framework");
      assertThat(names(loader)).containsExactly("framed", "plain");
    }
  }

  @Test
  void brokenProvidersHideNoOthersAndAreExplained() throws IOException {
    try (CodecJars.Loader loader = jars.loader("eager", "absent", "nameless", "plain")) {
      assertThat(names(loader)).containsExactly("plain");
      assertThatThrownBy(() -> Codecs.load("eager", loader))
          .hasMessageContainingAll("framework/Note", "absent.Provider", "nameless.Provider");
    }
  }

  @Test
  void aProviderThatThrowsIsNamed() throws IOException {
    try (CodecJars.Loader loader = jars.loader("faulty")) {
      assertThatThrownBy(() -> Codecs.load("faulty", loader))
          .isInstanceOf(TransportException.class)
          .hasMessageContainingAll("faulty.jar", "no licence");
    }
  }

  @Test
  void aLoaderThatCannotListItsResourcesEndsTheSearch() {
    ClassLoader unreadable =
        new ClassLoader(getClass().getClassLoader()) {
          @Override
          public Enumeration<URL> getResources(String name) throws IOException {
            throw new IOException("disk gone");
          }
        };
    assertThatThrownBy(() -> Codecs.load("plain", unreadable)).hasMessageContaining("disk gone");
  }

  @Test
  void theTypedFormChecksTheClass() throws Exception {
    try (CodecJars.Loader loader = jars.loader("plain")) {
      Class<? extends Codec<?, ?, ?, ?>> actual = classOf(Codecs.load("plain", loader));
      assertThat(Codecs.load("plain", actual, loader).init()).isEqualTo("");
      assertThatThrownBy(() -> Codecs.load("plain", OtherCodec.class, loader))
          .isInstanceOf(TransportException.class)
          .hasMessageContainingAll("plain.TheCodec", "OtherCodec");
    }
  }

  @Test
  void searchesTheContextLoaderByDefault() throws IOException {
    try (CodecJars.Loader loader = jars.loader("plain")) {
      List<Codecs.Entry> found = withContextLoader(loader, Codecs::list);
      assertThat(found).containsExactly(entry("plain"));
    }
  }

  @Test
  void ignoresAContextLoaderThatCannotSeeTheLibrary() {
    for (ClassLoader blind : Arrays.asList(ClassLoader.getPlatformClassLoader(), null)) {
      assertThat(withContextLoader(blind, ProviderScan::defaultLoader))
          .isSameAs(Codecs.class.getClassLoader());
    }
  }

  @Test
  void findsACodecInANamedModule() {
    Configuration modules =
        ModuleLayer.boot()
            .configuration()
            .resolve(ModuleFinder.of(jars.jar("plain")), ModuleFinder.of(), Set.of("plain"));
    ClassLoader loader =
        ModuleLayer.boot()
            .defineModulesWithOneLoader(modules, getClass().getClassLoader())
            .findLoader("plain");

    assertThat(Codecs.load("plain", loader).getClass().getModule().getName()).isEqualTo("plain");
  }

  private static Codecs.Entry entry(String name) throws IOException {
    return new Codecs.Entry(name, "A test codec", jars.jar(name).toUri().toURL().toString());
  }

  private static List<String> names(ClassLoader loader) {
    return Codecs.list(loader).stream().map(Codecs.Entry::name).toList();
  }

  @SuppressWarnings("unchecked") // The class of a codec is a class of codecs.
  private static Class<? extends Codec<?, ?, ?, ?>> classOf(Codec<?, ?, ?, ?> codec) {
    return (Class<? extends Codec<?, ?, ?, ?>>) codec.getClass();
  }

  private static <T> T withContextLoader(ClassLoader loader, Supplier<T> action) {
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    Thread.currentThread().setContextClassLoader(loader);
    try {
      return action.get();
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }
}
