package dev.aitransport.system;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each module uses only what the table in docs/architecture.md gives it. */
class ArchitectureTest {
  private static final String KITS_OLDER_PACKAGE = "dev.aitransport.vercel.tools";
  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("dev.aitransport");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          spi         | ''                  | ''
          scripted    | ''                  | ''
          session     | spi                 | ''
          memory      | spi                 | ''
          vercel      | spi                 | ''
          kit         | spi vercel          | ''
          ably        | spi                 | io.ably com.google.gson
          local       | spi memory          | io.netty org.msgpack
          tck         | spi memory          | net.jqwik org.opentest4j
          langchain4j | spi vercel kit      | dev.langchain4j
          springai    | spi vercel kit      | org.springframework reactor org.reactivestreams io.micrometer okhttp3 okio
          boot        | spi session ably local vercel kit langchain4j springai | org.springframework dev.langchain4j reactor io.micrometer jakarta org.apache.commons.logging
          """)
  void aModuleUsesOnlyItsDependencies(String module, String ours, String others) {
    String[] allowed =
        Stream.concat(
                words(module + " " + ours).map(name -> "dev.aitransport." + name),
                words(
                    "java javax com.fasterxml.jackson org.jspecify com.google.auto.service "
                        + others))
            .map(name -> name + "..")
            .toArray(String[]::new);
    classes()
        .that()
        .resideInAPackage("dev.aitransport." + module + "..")
        .and()
        .resideOutsideOfPackage(KITS_OLDER_PACKAGE)
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(allowed)
        .check(LIBRARY);
  }

  @Test
  void noPublicSignatureNamesAnInternalType() {
    assertThat(
            LIBRARY.stream()
                .filter(
                    type -> !isInternal(type) && type.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(type -> type.getMembers().stream())
                .filter(
                    member ->
                        member.getModifiers().contains(JavaModifier.PUBLIC)
                            || member.getModifiers().contains(JavaModifier.PROTECTED)))
        .isNotEmpty()
        .filteredOn(
            member ->
                member.getAllInvolvedRawTypes().stream().anyMatch(ArchitectureTest::isInternal))
        .map(JavaMember::getFullName)
        .isEmpty();
  }

  /** It reads the sources, since the examples are no dependency and constants leave no trace. */
  @ParameterizedTest
  @CsvSource({
    "codec-langchain4j, langchain4j",
    "codec-spring-ai, springai",
    "examples, examples",
    "examples/spring-boot, examples"
  })
  void adaptersAndExamplesUseOnlyPublicApi(String folder, String ownPackage) throws IOException {
    Pattern foreignInternal =
        Pattern.compile("dev\\.aitransport\\.(?!" + ownPackage + "\\.)[a-z0-9.]*\\binternal\\b");
    try (Stream<Path> files = Files.walk(Path.of("..", folder, "src"))) {
      List<Path> sources = files.filter(file -> file.toString().endsWith(".java")).toList();
      assertThat(sources)
          .isNotEmpty()
          .allSatisfy(
              source -> assertThat(source).content().doesNotContainPattern(foreignInternal));
    }
  }

  private static boolean isInternal(JavaClass type) {
    return type.getPackageName().contains(".internal");
  }

  private static Stream<String> words(String text) {
    return Stream.of(text.split(" +", -1)).filter(word -> !word.isEmpty());
  }
}
