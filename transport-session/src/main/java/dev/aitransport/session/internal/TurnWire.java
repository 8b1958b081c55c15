package dev.aitransport.session.internal;

import dev.aitransport.session.internal.tree.HeapEstimate;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.Headers;
import dev.aitransport.spi.WireMessage;
import dev.aitransport.spi.WireMessage.Action;
import dev.aitransport.spi.internal.WireNames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites messages of the first SDK generation ({@code x-ably-*} in {@code extras.headers}) as
 * today's, so that nothing further in knows of them. The conversation's lock guards it.
 */
final class TurnWire {
  private static final String TRANSPORT = "x-ably-";
  private static final String DOMAIN = "x-domain-";
  private static final int MAX_REMEMBERED = 2_000;
  private static final int MAX_PARKED_REPLIES = 64;
  private static final int MAX_PARKED_PER_REPLY = 32;
  private static final long MAX_PARKED_BYTES = 4 << 20;
  private static final Map<String, String> RUN_REASONS =
      Map.of("x-ably-abort", WireNames.CANCELLED, "x-ably-error", WireNames.ERROR);

  /** A message's name and its two kinds of header, without their prefixes. */
  private record Old(String name, Headers transport, Headers domain) {}

  /** An append has no name, and so no kind, of its own. */
  private final Map<String, Old> streams = recent(MAX_REMEMBERED);

  private final Map<String, String> turnOfMessage = recent(MAX_REMEMBERED);

  /** Tool results for a reply that has not been loaded yet, by that reply's id. */
  private final Map<String, List<WireMessage>> parked = recent(MAX_PARKED_REPLIES);

  private long parkedBytes;

  static boolean isUsedBy(WireMessage message) {
    Extras extras = message.extras();
    return extras.transport().isEmpty()
        && !extras.isEmpty()
        && extras.toJson().path("headers").properties().stream()
            .anyMatch(header -> header.getKey().startsWith(TRANSPORT));
  }

  /** Returns the message in today's wire, with any parked ones that can now be placed. */
  List<WireMessage> translate(WireMessage message) {
    Old old = read(message);
    Headers run =
        Headers.EMPTY
            .with(WireNames.RUN_ID, old.transport().get("turn-id"))
            .with(WireNames.RUN_CLIENT_ID, old.transport().get("turn-client-id"));
    return switch (old.name()) {
      case "x-ably-turn-start" ->
          List.of(rewrite(message, WireNames.RUN_START, run, Headers.EMPTY));
      case "x-ably-turn-end", "x-ably-abort", "x-ably-error" ->
          List.of(
              rewrite(message, WireNames.RUN_END, run.merge(ending(old, message)), Headers.EMPTY));
      case "x-ably-cancel" ->
          List.of(
              rewrite(
                  message,
                  WireNames.CANCEL,
                  cancelFilter(old.transport(), message.clientId()),
                  Headers.EMPTY));
      default -> isFromUser(old) ? List.of(input(message, old)) : output(message, old, run);
    };
  }

  private Old read(WireMessage message) {
    Map<String, String> transport = new HashMap<>();
    Map<String, String> domain = new HashMap<>();
    Headers.fromJson(message.extras().toJson().path("headers"))
        .asMap()
        .forEach(
            (name, value) -> {
              if (name.startsWith(TRANSPORT)) {
                transport.put(name.substring(TRANSPORT.length()), value);
              } else if (name.startsWith(DOMAIN)) {
                domain.put(name.substring(DOMAIN.length()), value);
              }
            });
    Old known =
        streams.getOrDefault(
            message.serial(),
            new Old(
                domain.containsKey("toolCallId") ? "tool-input" : "text",
                Headers.EMPTY,
                Headers.EMPTY));
    Old old =
        new Old(
            Objects.requireNonNullElse(message.name(), known.name()),
            known.transport().merge(Headers.of(transport)),
            known.domain().merge(Headers.of(domain)));
    if (old.transport().isTrue("stream")) {
      streams.put(message.serial(), old);
    }
    return old;
  }

  private static Headers ending(Old old, WireMessage message) {
    String reason =
        RUN_REASONS.getOrDefault(
            old.name(), old.transport().getOrDefault("turn-reason", WireNames.COMPLETE));
    String text =
        message.data().isTextual() ? message.text() : message.data().path("message").asText();
    return Headers.EMPTY
        .with(WireNames.RUN_REASON, reason)
        .with(WireNames.ERROR_MESSAGE, text.isEmpty() ? null : text);
  }

  private static Headers cancelFilter(Headers filters, @Nullable String sender) {
    if (filters.get("cancel-turn-id") != null) {
      return Headers.EMPTY.with(WireNames.RUN_ID, filters.get("cancel-turn-id"));
    }
    if (filters.isTrue("cancel-own") || filters.get("cancel-client-id") != null) {
      return Headers.EMPTY.with(
          WireNames.CANCEL_CLIENT_ID,
          filters.isTrue("cancel-own") ? sender : filters.get("cancel-client-id"));
    }
    return Headers.EMPTY.with(WireNames.CANCEL_ALL, filters.get("cancel-all"));
  }

  /** A system message becomes an input too, and is then refused as today's would be. */
  private static boolean isFromUser(Old old) {
    String role = old.transport().get("role");
    return WireNames.USER.equals(role) || "system".equals(role);
  }

  private static WireMessage input(WireMessage message, Old old) {
    Headers transport =
        placement(old)
            .with(WireNames.ROLE, old.transport().get("role"))
            .with(WireNames.FORK_OF, old.transport().get("fork-of"));
    return rewrite(
        message,
        WireNames.INPUT,
        transport,
        named(old).with(WireNames.KIND, "user-message").with("partType", old.name()));
  }

  private List<WireMessage> output(WireMessage message, Old old, Headers run) {
    String id = old.transport().getOrDefault("msg-id", "");
    String amended = old.transport().get("amend");
    Headers codec =
        (old.name().equals("start") ? named(old) : old.domain()).with(WireNames.KIND, old.name());
    if (id.equals(amended) && old.name().startsWith("tool-output-")) {
      return toolResultFor(
          id,
          rewrite(message, WireNames.OUTPUT, Headers.EMPTY.with(WireNames.MESSAGE_ID, id), codec));
    }
    Headers transport =
        run.merge(placement(old))
            .merge(streamState(old.transport()))
            .with(WireNames.ROLE, WireNames.ASSISTANT)
            .with(WireNames.REGENERATES, old.transport().get("fork-of"));
    List<WireMessage> translated =
        new ArrayList<>(List.of(rewrite(message, WireNames.OUTPUT, transport, codec)));
    String turn = run.get(WireNames.RUN_ID);
    if (turn != null && !id.equals(amended)) {
      turnOfMessage.put(id, turn);
      Objects.requireNonNullElse(parked.remove(id), List.<WireMessage>of())
          .forEach(result -> translated.add(inRun(result, turn)));
    }
    return translated;
  }

  /** A later turn's tool result belongs in the run that made the call. */
  private List<WireMessage> toolResultFor(String messageId, WireMessage result) {
    String turn = turnOfMessage.get(messageId);
    if (turn != null) {
      return List.of(inRun(result, turn));
    }
    List<WireMessage> waiting = parked.computeIfAbsent(messageId, unused -> new ArrayList<>());
    if (waiting.size() < MAX_PARKED_PER_REPLY) {
      waiting.add(result);
      parkedBytes += HeapEstimate.of(result);
    }
    if (parkedBytes > MAX_PARKED_BYTES) {
      // The count includes what has been placed since, so it is taken again.
      parkedBytes =
          parked.values().stream().flatMap(List::stream).mapToLong(HeapEstimate::of).sum();
      for (var oldest = parked.values().iterator();
          parkedBytes > MAX_PARKED_BYTES;
          oldest.remove()) {
        parkedBytes -= oldest.next().stream().mapToLong(HeapEstimate::of).sum();
      }
    }
    return List.of();
  }

  private static WireMessage inRun(WireMessage output, String runId) {
    return rewrite(
        output,
        WireNames.OUTPUT,
        output.extras().transport().with(WireNames.RUN_ID, runId),
        output.extras().codec());
  }

  private static Headers placement(Old old) {
    String id = old.transport().get("msg-id");
    String amended = old.transport().get("amend");
    Headers placed =
        Headers.EMPTY
            .with(WireNames.MESSAGE_ID, id)
            .with(WireNames.PARENT, old.transport().get("parent"))
            .with(WireNames.REPLACES, amended);
    return id != null && id.equals(amended)
        ? placed
            .with(WireNames.MESSAGE_ID, id + "@" + old.transport().getOrDefault("turn-id", ""))
            .with(WireNames.TAKES_ID, WireNames.TRUE)
        : placed;
  }

  private static Headers named(Old old) {
    return Headers.EMPTY.with("messageId", old.transport().get("msg-id")).merge(old.domain());
  }

  private static Headers streamState(Headers old) {
    if (!old.isTrue("stream")) {
      return Headers.EMPTY;
    }
    String status =
        switch (old.getOrDefault("status", "")) {
          case "finished", WireNames.COMPLETE -> WireNames.COMPLETE;
          case "aborted", WireNames.CANCELLED -> WireNames.CANCELLED;
          default -> WireNames.STREAMING;
        };
    return Headers.EMPTY
        .with(WireNames.STREAM, WireNames.TRUE)
        .with(WireNames.STREAM_ID, old.get("stream-id"))
        .with(WireNames.STATUS, status);
  }

  private static WireMessage rewrite(
      WireMessage message, String name, Headers transport, Headers codec) {
    Extras extras = Extras.of(transport, codec);
    // An update without data changes only the headers, which is what an empty append does.
    boolean headersOnly =
        message.action() == Action.UPDATE
            && message.data().isMissingNode()
            && transport.isTrue(WireNames.STREAM);
    return new WireMessage(
        headersOnly ? Action.APPEND : message.action(),
        message.serial(),
        message.version(),
        message.timestamp(),
        message.clientId(),
        name,
        message.data(),
        message.extras().isEphemeral() ? extras.asEphemeral() : extras);
  }

  private static <V> Map<String, V> recent(int capacity) {
    return new LinkedHashMap<>(0, 0.75f, true) {
      @Override
      protected boolean removeEldestEntry(Map.Entry<String, V> eldest) {
        return size() > capacity;
      }
    };
  }
}
