package dev.aitransport.kit.internal;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.aitransport.kit.MessageMapper;
import dev.aitransport.kit.Provider;
import dev.aitransport.kit.Round;
import dev.aitransport.kit.ToolCall;
import dev.aitransport.kit.ToolResult;
import dev.aitransport.kit.WireMetadata;
import dev.aitransport.spi.internal.Json;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rewrites the messages of a prompt that one provider would refuse, and no others. */
final class ProviderFit<M> {
  private static final UIPart.Text GONE =
      new UIPart.Text("[A file that is no longer available was left out.]");

  /** As {@link CallAssembler} and {@link PromptRepair} make them. */
  private static final Pattern INVENTED_ID = Pattern.compile("[cd][0-9a-f]{8}");

  private final MessageMapper<M> mapper;
  private final Provider provider;
  private final FileRules files;

  ProviderFit(MessageMapper<M> mapper, Provider provider, LinkDownloads downloads) {
    this.mapper = mapper;
    this.provider = provider;
    this.files = new FileRules(provider, downloads);
  }

  List<M> fit(List<M> prompt) {
    List<M> fitted = new ArrayList<>(prompt.size());
    for (M message : prompt) {
      fitted.addAll(change(message, files::inQuestion, this::fit, this::fit));
    }
    return Collections.unmodifiableList(fitted);
  }

  /**
   * Returns a fitted prompt without what a provider may once have taken and now refuse: files,
   * whose links expire, and the signatures of earlier turns, which may be another provider's.
   * Returns null if it has neither. The latest question keeps its files, so that its asker learns
   * of a bad one.
   */
  @Nullable List<M> plainer(List<M> fitted) {
    int question = Prompts.lastQuestion(fitted, mapper);
    UnaryOperator<UIPart> noFile = part -> part instanceof UIPart.File ? GONE : part;
    List<M> plain = new ArrayList<>(fitted.size());
    for (int i = 0; i < fitted.size(); i++) {
      boolean earlier = i < question;
      plain.addAll(
          change(
              fitted.get(i),
              earlier ? noFile : UnaryOperator.identity(),
              round -> earlier && round.signature() != null ? unsigned(round) : round,
              result -> withParts(result, noFile)));
    }
    return plain.equals(fitted) ? null : Collections.unmodifiableList(plain);
  }

  private List<M> change(
      M message,
      UnaryOperator<UIPart> parts,
      UnaryOperator<Round> rounds,
      UnaryOperator<ToolResult> results) {
    return switch (mapper.kindOf(message)) {
      case USER -> {
        UIMessage user = Prompts.readUserOrNull(message, mapper);
        List<UIPart> changed = user == null ? List.of() : user.parts().stream().map(parts).toList();
        yield List.of(
            user == null || changed.equals(user.parts())
                ? message
                : mapper.writeUser(user.withParts(changed)));
      }
      case ROUND -> {
        Round round = mapper.readRound(message);
        Round changed = rounds.apply(round);
        yield List.of(changed.equals(round) ? message : mapper.writeRound(changed));
      }
      case RESULTS -> {
        List<ToolResult> read = mapper.readResults(message);
        List<ToolResult> changed = read.stream().map(results).toList();
        yield changed.equals(read) ? List.of(message) : mapper.writeResults(changed);
      }
      case OTHER -> List.of(message);
    };
  }

  private Round fit(Round round) {
    boolean refused = provider.needsSignedReasoning() && round.signature() == null;
    return new Round(
        round.text(),
        refused ? "" : round.reasoning(),
        round.signature(),
        round.calls().stream()
            .map(call -> new ToolCall(idToSend(call.id()), call.name(), call.arguments()))
            .toList(),
        round.files(),
        NoteKeys.withoutOurs(round.attributes()));
  }

  private static Round unsigned(Round round) {
    return new Round(round.text(), "", null, round.calls(), round.files(), Map.of());
  }

  private String idToSend(String id) {
    if (provider.needsPlainCallIds()) {
      return id.replaceAll("[^\\w-]", "_");
    }
    return !provider.needsCallIds() && INVENTED_ID.matcher(id).matches() ? "" : id;
  }

  private ToolResult fit(ToolResult result) {
    ToolResult fitted = fitOutput(result);
    return new ToolResult(
        idToSend(result.id()),
        result.name(),
        fitted.output(),
        result.failed(),
        false,
        result.attributes());
  }

  private ToolResult fitOutput(ToolResult result) {
    if (result.quoted()) {
      return result.withOutput(TextNode.valueOf(result.output().toString()));
    }
    ToolResult fitted = withParts(result, files::inResult);
    if (provider.needsJsonResults()
        && fitted.output().isTextual()
        && Json.parseOrNull(fitted.text()) == null) {
      return fitted.withOutput(
          WireMetadata.empty().put(fitted.failed() ? "error" : "result", fitted.text()));
    }
    return fitted;
  }

  /** Several texts become one, since most providers take no more. */
  private static ToolResult withParts(ToolResult result, UnaryOperator<UIPart> change) {
    List<UIPart> parts = result.parts();
    if (parts.size() == 1 && parts.get(0) instanceof UIPart.Text) {
      return result;
    }
    List<UIPart> changed = parts.stream().map(change).toList();
    if (changed.stream().anyMatch(UIPart.File.class::isInstance)) {
      return changed.equals(parts) ? result : result.withOutput(ToolResult.outputOf(changed));
    }
    String text =
        changed.stream()
            .flatMap(
                part ->
                    part instanceof UIPart.Text piece ? Stream.of(piece.text()) : Stream.empty())
            .collect(Collectors.joining("\n"));
    return result.withOutput(TextNode.valueOf(text.isBlank() ? PromptRepair.NO_TEXT : text));
  }
}
