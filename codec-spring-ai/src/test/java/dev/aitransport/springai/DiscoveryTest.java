package dev.aitransport.springai;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.spi.Codecs;
import dev.aitransport.spi.TransportException;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import org.junit.jupiter.api.Test;

/** The codec is listed even where Spring AI is missing. */
class DiscoveryTest {
  @Test
  void listsWithoutTheFrameworkAndSaysWhatToAdd() throws IOException {
    ClassLoader withoutSpring =
        new ClassLoader(getClass().getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (name.startsWith("org.springframework.")
                || name.startsWith("dev.aitransport.springai.")) {
              throw new ClassNotFoundException(name);
            }
            return super.loadClass(name, resolve);
          }
        };
    URL module = SpringAiCodec.class.getProtectionDomain().getCodeSource().getLocation();

    try (URLClassLoader loader = new URLClassLoader(new URL[] {module}, withoutSpring)) {
      assertThat(Codecs.list(loader)).extracting(Codecs.Entry::name).contains("spring-ai");
      assertThatThrownBy(() -> Codecs.load("spring-ai", loader))
          .isInstanceOf(TransportException.class)
          .hasMessageContaining("org.springframework.ai:spring-ai-model");
    }
  }
}
