package dev.aitransport.system;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.commonmark.node.Code;
import org.commonmark.node.HardLineBreak;
import org.commonmark.node.Heading;
import org.commonmark.node.HtmlBlock;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.node.Paragraph;
import org.commonmark.node.SoftLineBreak;
import org.commonmark.node.Text;

/** A sentence, heading or table row of the manual, without its markup and code. */
record Statement(int line, String text) {
  private static final char TEST = '\uFFFC';
  private static final Pattern ABSOLUTE =
      Pattern.compile(
          "\\b(never|always|only ever|(at most|at least|exactly|only|just|more than)[ -]once"
              // Elsewhere "once" mostly means "after" or "immediately".
              + "|(?<!\\bat )once(?= ?([.,;:|)]|and\\b|only\\b|$)))\\b",
          Pattern.CASE_INSENSITIVE);
  private static final Pattern UNDER_TABLE_HEAD = Pattern.compile("(?m)^(?=.*\\|)(?=.*-)[ |:-]+$");
  private static final Pattern ROW = Pattern.compile(".+");
  private static final Pattern SENTENCE =
      Pattern.compile("(?s)\\S.*?((?<!\\be\\.g|\\bi\\.e)[.!?][\")]*(?=\\s)|\\z)");
  private static final Pattern HTML_MARKUP = Pattern.compile("(?s)<!--.*?-->|<[^>]*>");

  /** Returns the statements of a block that holds prose itself, and none for any other node. */
  static List<Statement> in(Node block) {
    String prose;
    if (block instanceof HtmlBlock html) {
      prose =
          HTML_MARKUP.matcher(html.getLiteral()).replaceAll(m -> m.group().replaceAll(".+", ""));
    } else if (block instanceof Paragraph || block instanceof Heading) {
      prose = prose(block);
    } else {
      return List.of();
    }
    // CommonMark has no tables, so each arrives as a paragraph.
    Matcher found = (UNDER_TABLE_HEAD.matcher(prose).find() ? ROW : SENTENCE).matcher(prose);
    int firstLine = block.getSourceSpans().get(0).getLineIndex() + 1;
    List<Statement> statements = new ArrayList<>();
    while (found.find()) {
      long below = prose.chars().limit(found.start()).filter(c -> c == '\n').count();
      statements.add(
          new Statement(firstLine + (int) below, found.group().strip().replaceAll("\\s+", " ")));
    }
    return statements;
  }

  /** Returns the words that make this a guarantee, unless it names a test. */
  List<String> unheldWords() {
    return text.indexOf(TEST) >= 0
        ? List.of()
        : ABSOLUTE.matcher(text).results().map(word -> '"' + word.group() + '"').toList();
  }

  /** Markdown leaves a link whose label has no definition as plain text. */
  boolean hasUndefinedTest() {
    return text.contains("[" + NamedTest.LINK_TEXT + "]");
  }

  private static String prose(Node node) {
    if (node instanceof Text text) {
      return text.getLiteral();
    }
    if (node instanceof Code) {
      return "`...`" + "\n".repeat(node.getSourceSpans().size() - 1);
    }
    if (node instanceof SoftLineBreak || node instanceof HardLineBreak) {
      return "\n";
    }
    if (node instanceof Link link && NamedTest.isNamedBy(link)) {
      return String.valueOf(TEST);
    }
    StringBuilder prose = new StringBuilder();
    for (Node child = node.getFirstChild(); child != null; child = child.getNext()) {
      prose.append(prose(child));
    }
    return prose.toString();
  }
}
