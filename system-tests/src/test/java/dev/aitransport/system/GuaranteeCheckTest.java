package dev.aitransport.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The check that a guarantee names its test, on small pages. */
class GuaranteeCheckTest {
  private static final String HELD = "([test](AppTest.java \"holds\"))";
  private static final String JAVA =
      """
      class AppTest {
        @Test void holds() {}
        @Property @Rule(1) public final void rule01Holds(@ForAll int n) {}
        @Nested class Inner { @ParameterizedTest @CsvSource("a") void nested(String s) {} }
        void helper() {}
        // @Test void comment() {}
        @Disabled @Test void off() {}
        @Disabled class Off { @Test void inOff() {} }
      }
      """;
  private static final String SCRIPT =
      """
      describe('a suite', () => {
        it(`the ${kind} view`, () => {});
        test(
          'it wraps',
          () => {});
        it.skip('skipped', () => {});
        // it('comment', () => {});
        /*
        it('block', () => {});
        */
      });
      """;

  @TempDir Path root;

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          It never fails.                    ; never
          '# Always on'                      ; Always
          - It runs **at most** once a day.  ; at most once
          > An exactly-once write            ; exactly-once
          It [only ever](#top) grows.        ; only ever
          It is called once.                 ; once
          <p>It never fails.</p>             ; never
          It never [fails](AppTest.java "a") ; never
          """)
  void aGuaranteeWithoutATestIsNamedByItsWord(String text, String word) throws IOException {
    assertThat(page(text).guaranteeFaults())
        .singleElement()
        .asString()
        .startsWith("page.md:1: \"" + word + "\" names no test");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "It never\nfails, e.g. in 1.5.0 " + HELD + ".",
        "- It always works ([test][a]).\n\n[a]: AppTest.java \"holds\"",
        "| a | b |\n| --- | --- |\n| Never. Really. | Yes " + HELD + " |",
        "```\nnever\n```\n\n    always\n\nSet `never`.\n\n<!-- never -->",
        "Nevertheless it goes at once, and ends once it is done."
      })
  void namedTestsCodeAndOtherWordsPass(String text) throws IOException {
    assertThat(page(text).guaranteeFaults()).isEmpty();
  }

  @Test
  void aTestCoversOnlyItsOwnSentenceItemOrRow() throws IOException {
    String text =
        """
        A never fails HELD.
        **B never fails.** C never fails HELD. D runs at most
        once a day.

        - E never fails HELD
        - F never fails

        | a |
        | --- |
        | G never fails HELD |
        | H never fails |
        """;
    assertThat(page(text.replace("HELD", HELD)).guaranteeFaults())
        .containsExactly(
            "page.md:2: \"never\" names no test in: B never fails.",
            "page.md:2: \"at most once\" names no test in: D runs at most once a day.",
            "page.md:6: \"never\" names no test in: F never fails",
            "page.md:11: \"never\" names no test in: | H never fails |");
  }

  @ParameterizedTest
  @CsvSource({
    "AppTest.java, holds",
    "AppTest.java, rule01Holds",
    "AppTest.java, nested",
    "app.test.ts, the ${kind} view",
    "app.test.ts, it wraps"
  })
  void javaTestsRulesAndScriptsCanBeNamed(String file, String name) throws IOException {
    assertThat(page("[test](" + file + " \"" + name + "\")").testFaults()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "GoneTest.java, holds",
    "., holds",
    "https://example.com/AppTest.java, holds",
    "AppTest.java, hold",
    "AppTest.java, helper",
    "AppTest.java, comment",
    "AppTest.java, off",
    "AppTest.java, inOff",
    "app.test.ts, it",
    "app.test.ts, a suite",
    "app.test.ts, skipped",
    "app.test.ts, comment",
    "app.test.ts, block",
    "app.ts, it wraps"
  })
  void whatIsNoRunningTestIsRefused(String file, String name) throws IOException {
    assertThat(page("[test](" + file + " \"" + name + "\")").testFaults())
        .containsExactly("page.md:1: " + file + " has no test \"" + name + "\"");
  }

  @Test
  void aLinkNeedsATitleAndALabelItsDefinition() throws IOException {
    assertThat(page("A ([test](AppTest.java)).\nB ([test][gone]).").testFaults())
        .containsExactly(
            "page.md:1: a link to a test needs the test's name as its title",
            "page.md:2: a test's label is not defined in: B ([test][gone]).");
  }

  private ManualPage page(String text) throws IOException {
    Files.writeString(root.resolve("AppTest.java"), JAVA);
    Files.writeString(root.resolve("app.test.ts"), SCRIPT);
    Files.writeString(root.resolve("app.ts"), SCRIPT);
    return new ManualPage(root, Files.writeString(root.resolve("page.md"), text));
  }
}
