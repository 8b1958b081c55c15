package dev.aitransport.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ModulePathTest {
  /** What a build tool would put on the module path: our modules, and those they require. */
  private static final Pattern MODULES =
      Pattern.compile(
          "(transport-\\w+|agent-kit|codec-(vercel-wire|langchain4j|spring-ai))/target/"
              + "|/(com/fasterxml/jackson/core|org/jspecify|io/netty|org/msgpack|dev/langchain4j|org/reactivestreams|io/projectreactor)/"
              + "|/(spring-(ai-model|ai-client-chat|ai-commons|core|beans)|micrometer-observation)/");

  @Test
  @Timeout(120)
  void codecsAreFoundAndWorkAsModulesThatHideTheirInternals() throws Exception {
    Map<Boolean, String> paths =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .collect(
                Collectors.partitioningBy(
                    entry -> MODULES.matcher(entry.replace('\\', '/')).find(),
                    Collectors.joining(File.pathSeparator)));
    Process probe =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--module-path=" + paths.get(true),
                "--class-path=" + paths.get(false),
                // The codecs are not named, so that only the service look-up can bring them in.
                "--add-modules=dev.aitransport.session,dev.aitransport.ably,dev.aitransport.local",
                ModulePathProbe.class.getName())
            .redirectErrorStream(true)
            .start();
    List<String> lines = new String(probe.getInputStream().readAllBytes(), UTF_8).lines().toList();

    assertThat(probe.waitFor()).as(String.join("\n", lines)).isZero();
    assertThat(lines)
        .filteredOn(line -> line.contains("\"Hello\""))
        .map(line -> line.substring(0, line.indexOf(' ')))
        .containsExactly(
            "dev.aitransport.langchain4j", "dev.aitransport.springai", "dev.aitransport.vercel");
    assertThat(lines)
        .contains("exported dev.aitransport.ably")
        .noneMatch(line -> line.contains(".internal"));
  }
}
