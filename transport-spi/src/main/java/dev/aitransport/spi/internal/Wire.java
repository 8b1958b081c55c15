package dev.aitransport.spi.internal;

import dev.aitransport.spi.Extras;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every name that sessions and cores put on the wire. */
public final class Wire {
  // Message names.
  public static final String INPUT = "ai-input";
  public static final String OUTPUT = "ai-output";
  public static final String CANCEL = "ai-cancel";
  public static final String RUN_START = "ai-run-start";
  public static final String RUN_SUSPEND = "ai-run-suspend";
  public static final String RUN_RESUME = "ai-run-resume";
  public static final String RUN_END = "ai-run-end";
  public static final String STEP_START = "ai-step-start";
  public static final String STEP_END = "ai-step-end";

  // Transport headers that sessions write.
  public static final String EVENT_ID = "event-id";
  public static final String MESSAGE_ID = "codec-message-id";
  public static final String ROLE = "role";
  public static final String RUN_ID = "run-id";
  public static final String INVOCATION_ID = "invocation-id";
  public static final String RUN_CLIENT_ID = "run-client-id";
  public static final String INPUT_CLIENT_ID = "input-client-id";
  public static final String INPUT_MESSAGE_ID = "input-codec-message-id";
  public static final String PARENT = "parent";
  public static final String FORK_OF = "fork-of";
  public static final String REGENERATES = "msg-regenerate";
  public static final String SUPERSEDES = "supersedes";
  public static final String STEP_ID = "step-id";
  public static final String STEP_START_SERIAL = "step-start-serial";
  public static final String STEP_CLIENT_ID = "step-client-id";
  public static final String STEP_REASON = "step-reason";
  public static final String RUN_REASON = "run-reason";
  public static final String ERROR_CODE = "error-code";
  public static final String ERROR_MESSAGE = "error-message";
  public static final String STEER_IDS = "steer-codec-message-ids";

  // Transport headers that the encoder core writes.
  public static final String STREAM = "stream";
  public static final String STREAM_ID = "stream-id";
  public static final String STATUS = "status";
  public static final String DISCRETE = "discrete";

  // Transport headers of ours, which the JavaScript SDK ignores.

  /** On the second and later messages of a long stream: the message's index, from 1. */
  public static final String SEGMENT = "segment";

  /** On the close of a stream's message when another one follows. */
  public static final String CONTINUED = "continued";

  /** On a piece of a split payload: the payload's key. Pieces are in serial order. */
  public static final String FRAGMENT_OF = "fragment-of";

  /**
   * On a placeholder: the key of the split payload, or the id of the stream, that it stands for.
   */
  public static final String PLACEHOLDER_FOR = "placeholder-for";

  // Transport headers that are never written: they say what only the older turn wire can.
  /** On a cancel: every run of this client. */
  public static final String CANCEL_CLIENT_ID = "cancel-client-id";

  /** On a cancel: every run. */
  public static final String CANCEL_ALL = "cancel-all";

  /** The message whose place this one takes, whatever its own parent. */
  public static final String REPLACES = "replaces";

  /** With {@link #REPLACES}: later messages that name the replaced one mean this one. */
  public static final String TAKES_ID = "takes-id";

  // The one codec header that the cores know, and its value on messages that only our readers use.
  public static final String KIND = "kind";
  public static final String CONTINUATION = "continuation";

  // Header values.
  public static final String TRUE = "true";
  public static final String USER = "user";
  public static final String ASSISTANT = "assistant";
  public static final String STREAMING = "streaming";
  public static final String COMPLETE = "complete";
  public static final String CANCELLED = "cancelled";
  public static final String FAILED = "failed";
  public static final String ERROR = "error";

  /** The most bytes of one value that is split over several messages. */
  public static final int MAX_VALUE_SIZE = 4 * 1024 * 1024;

  private static final Map<String, String> COMMON =
      Stream.of(
              EVENT_ID,
              MESSAGE_ID,
              ROLE,
              RUN_ID,
              INVOCATION_ID,
              RUN_CLIENT_ID,
              INPUT_CLIENT_ID,
              INPUT_MESSAGE_ID,
              PARENT,
              STEP_ID,
              STEP_START_SERIAL,
              STEP_CLIENT_ID,
              STREAM,
              STREAM_ID,
              STATUS,
              KIND,
              TRUE,
              "false",
              USER,
              ASSISTANT,
              STREAMING,
              COMPLETE)
          .collect(Collectors.toMap(word -> word, word -> word));

  private Wire() {}

  /** Returns the one copy of a word that nearly every message repeats, or else the word itself. */
  public static String shared(String word) {
    return COMMON.getOrDefault(word, word);
  }

  /** Reads a stream header from the tier where the SDK writes it, or where Ably's docs put it. */
  public static @Nullable String streamHeader(Extras extras, String name) {
    String value = extras.transport().get(name);
    return value != null ? value : extras.codec().get(name);
  }

  public static boolean isStream(Extras extras) {
    return TRUE.equals(streamHeader(extras, STREAM));
  }

  public static String streamId(Extras extras) {
    String id = streamHeader(extras, STREAM_ID);
    return id == null ? "" : id;
  }

  public static boolean isClosed(Extras extras) {
    String status = streamHeader(extras, STATUS);
    return COMPLETE.equals(status) || CANCELLED.equals(status);
  }
}
