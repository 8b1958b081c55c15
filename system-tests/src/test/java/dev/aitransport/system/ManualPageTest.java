package dev.aitransport.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManualPageTest {
  private static final String SOURCE = "app/src/main/java/App.java";
  private static final String FROM = "<!-- from: " + SOURCE + " -->\n";

  @TempDir Path root;

  @BeforeEach
  void writeRepository() throws IOException {
    write(SOURCE, "class App {\n  int a;\n\n  int b;\n  int c;\n}\n");
    write("docs/other.md", "# Other\n## The `ait` command, today\n## Other\n");
  }

  @Test
  void acceptsConsecutiveLinesAtAnyIndentation() throws IOException {
    assertThat(page(FROM + "```java\nint a;\n\nint b;\n```\n```sh\nls\n```").codeFaults())
        .isEmpty();
  }

  @Test
  void namesTheLineAtWhichABlockDiffers() throws IOException {
    assertThat(page(FROM + "```java\nint a;\n\nint c;\n```").codeFaults())
        .containsExactly("docs/page.md:2: the block differs from " + SOURCE + " at: int c;");
  }

  @Test
  void refusesBlocksThatQuoteNothing() throws IOException {
    String text =
        "- item\n\n  ```java\n  int a;\n  ```\n\n"
            + "<!-- from: app/src/main/java/Gone.java -->\n```java\nint a;\n```\n"
            + "<!-- from: docs/other.md -->\n```java\n# Other\n```\n"
            + FROM
            + "```java\n```";
    assertThat(page(text).codeFaults())
        .satisfiesExactly(
            fault -> assertThat(fault).contains(":3:", "needs <!-- from"),
            fault -> assertThat(fault).contains("Gone.java is not"),
            fault -> assertThat(fault).contains("other.md is not"),
            fault -> assertThat(fault).contains("empty"));
  }

  @Test
  void acceptsLinksToFilesHeadingsAndTheWeb() throws IOException {
    String text =
        "# Top\n[a](other.md#the-ait-command-today) [b](other.md#other-1) [c](#top) [d](../app)"
            + " [e](https://example.com/x) `[f](code.md)`";
    assertThat(page(text).linkFaults()).isEmpty();
  }

  @Test
  void findsDeadLinksInTablesToo() throws IOException {
    String text = "| a |\n| --- |\n| [a](gone.md) |\n\n[b](other.md#gone) [c](../..) ![d](d.png)";
    assertThat(page(text).linkFaults())
        .containsExactly(
            "docs/page.md:3: gone.md is not in the repository",
            "docs/page.md:5: other.md#gone names no heading",
            "docs/page.md:5: ../.. is not in the repository",
            "docs/page.md:5: d.png is not in the repository");
  }

  private ManualPage page(String text) throws IOException {
    return new ManualPage(root, write("docs/page.md", text));
  }

  private Path write(String path, String text) throws IOException {
    Path file = root.resolve(path);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }
}
