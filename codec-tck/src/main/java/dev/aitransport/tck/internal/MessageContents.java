package dev.aitransport.tck.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.tck.Content;
import dev.aitransport.tck.Reply.Kind;
import dev.aitransport.tck.Step;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What some messages hold, or what some steps should leave in them. */
final class MessageContents implements Content {
  /** A part. JSON values compare whatever their layout. */
  record Item(Kind kind, String id, String name, JsonNode value) {
    @Override
    public String toString() {
      return Stream.of(kind.name(), id, name, TracePrinter.escape(value.toString()))
          .filter(word -> !word.isEmpty())
          .collect(Collectors.joining(" "));
    }
  }

  private final List<Item> items = new ArrayList<>();

  /** Works from the steps alone, so that no codec has a say in what is expected of it. */
  static MessageContents toldBy(List<Step> steps) {
    Map<String, Step> latestOfPart = new LinkedHashMap<>();
    MessageContents told = new MessageContents();
    for (Step step : steps) {
      if (step.type() == Step.Type.TOOL_RESULT) {
        told.toolResult(step.id(), step.text());
      } else {
        latestOfPart.put(step.id(), step);
      }
    }
    for (Step step : latestOfPart.values()) {
      switch (step.type()) {
        case TEXT_DELTA, TEXT_END -> told.text(step.text());
        case REASONING_DELTA, REASONING_END -> told.reasoning(step.text());
        case TOOL_END, APPROVAL_REQUEST -> told.toolCall(step.id(), step.toolName(), step.text());
        case ATTACHMENT -> told.attachment(step.text());
        default -> {}
      }
    }
    return told;
  }

  @Override
  public void text(@Nullable String text) {
    addText(Kind.TEXT, text);
  }

  @Override
  public void reasoning(@Nullable String text) {
    addText(Kind.REASONING, text);
  }

  @Override
  public void toolCall(String id, String name, @Nullable String arguments) {
    items.add(new Item(Kind.TOOL_CALL, id, name, json(arguments)));
  }

  @Override
  public void toolResult(String id, @Nullable String result) {
    items.add(new Item(Kind.TOOL_RESULTS, id, "", json(result)));
  }

  @Override
  public void attachment(String url) {
    addText(Kind.ATTACHMENT, url);
  }

  /** Drops these calls and their results. */
  MessageContents withoutCalls(Set<String> ids) {
    items.removeIf(item -> ids.contains(item.id()));
    return this;
  }

  /**
   * Returns the items in a form that can be compared. Results always go last, as codecs keep them
   * either with their call or in a message of their own.
   */
  List<Item> items(boolean separateParts) {
    List<Item> form = new ArrayList<>();
    if (separateParts) {
      items.stream().filter(item -> item.kind() != Kind.TOOL_RESULTS).forEach(form::add);
    } else {
      for (Kind kind : List.of(Kind.TEXT, Kind.REASONING)) {
        if (!joined(kind).isEmpty()) {
          form.add(new Item(kind, "", "", TextNode.valueOf(joined(kind))));
        }
      }
      form.addAll(byId(Kind.TOOL_CALL));
      form.addAll(byId(Kind.ATTACHMENT));
    }
    form.addAll(byId(Kind.TOOL_RESULTS));
    return form;
  }

  String joined(Kind kind) {
    return byId(kind).stream().map(item -> item.value().asText()).collect(Collectors.joining());
  }

  /** Items without an id keep their order. */
  List<Item> byId(Kind kind) {
    return items.stream()
        .filter(item -> item.kind() == kind)
        .sorted(Comparator.comparing(Item::id))
        .toList();
  }

  private void addText(Kind kind, @Nullable String text) {
    if (text != null && !text.isEmpty()) {
      items.add(new Item(kind, "", "", TextNode.valueOf(text)));
    }
  }

  private static JsonNode json(@Nullable String text) {
    if (text == null) {
      return MissingNode.getInstance();
    }
    JsonNode parsed = Json.parseOrNull(text);
    return parsed == null ? TextNode.valueOf(text) : parsed;
  }
}
