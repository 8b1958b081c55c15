package dev.aitransport.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The manual quotes code that the build compiles, its links resolve and its guarantees name tests.
 */
class ManualTest {
  private static final Path ROOT = Path.of("").toAbsolutePath().getParent();

  @Test
  void javaBlocksQuoteTheirSource() throws IOException {
    assertThat(pages()).flatMap(ManualPage::codeFaults).isEmpty();
  }

  @Test
  void relativeLinksResolve() throws IOException {
    assertThat(pages()).flatMap(ManualPage::linkFaults).isEmpty();
  }

  @Test
  void guaranteesNameATest() throws IOException {
    // That page instructs contributors, and promises users nothing.
    assertThat(pages())
        .filteredOn(page -> !page.file().endsWith("CONTRIBUTING.md"))
        .flatMap(ManualPage::guaranteeFaults)
        .isEmpty();
  }

  @Test
  void namedTestsExist() throws IOException {
    assertThat(pages()).flatMap(ManualPage::testFaults).isEmpty();
  }

  /** Returns the pages at the top, such as the README, and all under docs. */
  private static List<ManualPage> pages() throws IOException {
    try (Stream<Path> top = Files.list(ROOT);
        Stream<Path> docs = Files.walk(ROOT.resolve("docs"))) {
      List<ManualPage> pages =
          Stream.concat(top, docs)
              .filter(file -> file.toString().endsWith(".md"))
              .sorted()
              .map(file -> new ManualPage(ROOT, file))
              .toList();
      assertThat(pages).isNotEmpty();
      return pages;
    }
  }
}
