package dev.aitransport.springai;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.spi.Codecs;
import dev.aitransport.spi.TransportException;
import dev.aitransport.springai.internal.SpringAiVersion;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import org.junit.jupiter.api.Test;
import org.springframework.ai.chat.model.ChatModel;

/** The codec knows which Spring AI it has, and is listed even where there is none. */
class DiscoveryTest {
  @Test
  void runsOnTheVersionThatTheBuildNames() {
    String expected = System.getProperty("expected.spring-ai.version");

    assertThat(ChatModel.class.getPackage().getImplementationVersion()).isEqualTo(expected);
    assertThat(SpringAiVersion.IS_1).isEqualTo(expected.startsWith("1."));
  }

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
