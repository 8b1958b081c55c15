package dev.aitransport.system;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.commonmark.node.Code;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.Heading;
import org.commonmark.node.HtmlBlock;
import org.commonmark.node.Image;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.node.Text;
import org.commonmark.parser.IncludeSourceSpans;
import org.commonmark.parser.Parser;

/** One Markdown page, and what is wrong with its Java blocks, links and guarantees. */
record ManualPage(Path root, Path file) {
  private static final Parser MARKDOWN =
      Parser.builder().includeSourceSpans(IncludeSourceSpans.BLOCKS_AND_INLINES).build();
  private static final Pattern FROM = Pattern.compile("<!-- from: (\\S+) -->");

  /** A Java block must quote consecutive lines of a compiled file, so that it cannot go stale. */
  List<String> codeFaults() {
    return nodes(FencedCodeBlock.class)
        .filter(block -> block.getInfo().toLowerCase(Locale.ROOT).matches("java(\\s.*)?"))
        .flatMap(block -> codeFault(block).map(fault -> at(block, fault)).stream())
        .toList();
  }

  List<String> linkFaults() {
    List<String> faults = new ArrayList<>();
    nodes(Link.class)
        .forEach(
            link ->
                linkFault(link.getDestination()).ifPresent(fault -> faults.add(at(link, fault))));
    nodes(Image.class)
        .forEach(
            image ->
                linkFault(image.getDestination()).ifPresent(fault -> faults.add(at(image, fault))));
    return faults;
  }

  /** A statement with a word such as "never" must name the test that holds it. */
  List<String> guaranteeFaults() {
    List<String> faults = new ArrayList<>();
    for (Statement statement : statements()) {
      String words = String.join(", ", statement.unheldWords());
      if (!words.isEmpty()) {
        faults.add(at(statement.line(), words + " names no test in: " + statement.text()));
      }
    }
    return faults;
  }

  List<String> testFaults() {
    return Stream.concat(
            nodes(Link.class)
                .filter(NamedTest::isNamedBy)
                .flatMap(link -> testFault(link).map(fault -> at(link, fault)).stream()),
            statements().stream()
                .filter(Statement::hasUndefinedTest)
                .map(bad -> at(bad.line(), "a test's label is not defined in: " + bad.text())))
        .toList();
  }

  private Optional<String> testFault(Link link) {
    if (link.getTitle() == null) {
      return Optional.of("a link to a test needs the test's name as its title");
    }
    return new NamedTest(file.resolveSibling(link.getDestination()), link.getTitle()).exists()
        ? Optional.empty()
        : Optional.of(link.getDestination() + " has no test \"" + link.getTitle() + "\"");
  }

  private List<Statement> statements() {
    return nodes(Node.class).flatMap(node -> Statement.in(node).stream()).toList();
  }

  private Optional<String> codeFault(FencedCodeBlock block) {
    String before = block.getPrevious() instanceof HtmlBlock html ? html.getLiteral() : "";
    Matcher from = FROM.matcher(before.strip());
    if (!from.matches()) {
      return Optional.of("a Java block needs <!-- from: path/to/File.java --> before it");
    }
    String path = from.group(1);
    if (!path.matches("[^/].*/src/(main|test)/java/.+\\.java")
        || !Files.isRegularFile(root.resolve(path))) {
      return Optional.of(path + " is not a Java source file of a module");
    }
    List<String> quoted = stripped(block.getLiteral());
    List<String> source = stripped(read(root.resolve(path)));
    int matching = quoted.size();
    while (matching > 0 && Collections.indexOfSubList(source, quoted.subList(0, matching)) < 0) {
      matching--;
    }
    if (quoted.isEmpty()) {
      return Optional.of("a Java block is empty");
    }
    return matching == quoted.size()
        ? Optional.empty()
        : Optional.of("the block differs from " + path + " at: " + quoted.get(matching));
  }

  private Optional<String> linkFault(String destination) {
    if (destination.matches("[a-zA-Z][a-zA-Z0-9+.-]*:.*")) {
      return Optional.empty();
    }
    URI link = URI.create(destination.replace(" ", "%20"));
    Path target = link.getPath().isEmpty() ? file : file.resolveSibling(link.getPath()).normalize();
    if (!target.startsWith(root) || !Files.exists(target)) {
      return Optional.of(destination + " is not in the repository");
    }
    boolean lacksHeading =
        link.getFragment() != null
            && target.toString().endsWith(".md")
            && !new ManualPage(root, target).anchors().contains(link.getFragment());
    return lacksHeading ? Optional.of(destination + " names no heading") : Optional.empty();
  }

  /** Returns the anchors that GitHub gives the headings. */
  private Set<String> anchors() {
    Set<String> anchors = new HashSet<>();
    for (Heading heading : nodes(Heading.class).toList()) {
      String slug =
          descendants(heading)
              .map(ManualPage::literal)
              .collect(Collectors.joining())
              .toLowerCase(Locale.ROOT)
              .replaceAll("[^\\p{L}\\p{N} _-]", "")
              .replace(' ', '-');
      String anchor = slug;
      for (int repeat = 1; !anchors.add(anchor); repeat++) {
        anchor = slug + "-" + repeat;
      }
    }
    return anchors;
  }

  private static String literal(Node node) {
    if (node instanceof Code code) {
      return code.getLiteral();
    }
    return node instanceof Text text ? text.getLiteral() : "";
  }

  private <T extends Node> Stream<T> nodes(Class<T> type) {
    return descendants(MARKDOWN.parse(read(file))).filter(type::isInstance).map(type::cast);
  }

  private static Stream<Node> descendants(Node parent) {
    return Stream.iterate(parent.getFirstChild(), Objects::nonNull, Node::getNext)
        .flatMap(child -> Stream.concat(Stream.of(child), descendants(child)));
  }

  private String at(Node node, String fault) {
    return at(node.getSourceSpans().get(0).getLineIndex() + 1, fault);
  }

  private String at(int line, String fault) {
    return root.relativize(file) + ":" + line + ": " + fault;
  }

  private static List<String> stripped(String text) {
    return text.lines().map(String::strip).toList();
  }

  private static String read(Path path) {
    try {
      return Files.readString(path);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
