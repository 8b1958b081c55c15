package dev.aitransport.system;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ModifiersTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.Pattern;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.commonmark.node.Link;
import org.commonmark.node.Text;

/** A test that the manual names, as {@code [test](path/to/its/file "its name")}. */
record NamedTest(Path file, String name) {
  static final String LINK_TEXT = "test";

  private static final Set<String> TESTS =
      Set.of("Test", "ParameterizedTest", "RepeatedTest", "TestFactory", "Property", "Example");
  private static final Set<String> OFF = Set.of("Disabled");

  static boolean isNamedBy(Link link) {
    return link.getFirstChild() instanceof Text text
        && text.getNext() == null
        && text.getLiteral().equals(LINK_TEXT);
  }

  /** A helper, a comment or a test that is switched off holds nothing, so none of them counts. */
  boolean exists() {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try {
      return file.toString().endsWith(".java") ? isInJava() : isInJavaScript();
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }

  private boolean isInJava() throws IOException {
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    try (StandardJavaFileManager files =
        javac.getStandardFileManager(null, null, StandardCharsets.UTF_8)) {
      JavacTask task =
          (JavacTask) javac.getTask(null, files, null, null, null, files.getJavaFileObjects(file));
      return task.parse().iterator().next().getTypeDecls().stream().anyMatch(this::isIn);
    }
  }

  private boolean isIn(Tree tree) {
    if (tree instanceof ClassTree type) {
      return !has(type.getModifiers(), OFF) && type.getMembers().stream().anyMatch(this::isIn);
    }
    return tree instanceof MethodTree method
        && method.getName().contentEquals(name)
        && has(method.getModifiers(), TESTS)
        && !has(method.getModifiers(), OFF);
  }

  private static boolean has(ModifiersTree modifiers, Set<String> annotations) {
    return modifiers.getAnnotations().stream()
        .map(annotation -> annotation.getAnnotationType().toString().replaceAll(".*\\.", ""))
        .anyMatch(annotations::contains);
  }

  private boolean isInJavaScript() throws IOException {
    String code = Files.readString(file).replaceAll("(?ms)^\\s*/\\*.*?\\*/", "");
    return file.toString().matches(".*\\.(test|spec)\\.[jt]sx?")
        && Pattern.compile("(?m)^\\s*(it|test)\\(\\s*(['\"`])" + Pattern.quote(name) + "\\2")
            .matcher(code)
            .find();
  }
}
