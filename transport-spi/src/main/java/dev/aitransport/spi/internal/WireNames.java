package dev.aitransport.spi.internal;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.spi.Extras;
import dev.aitransport.spi.WireMessage;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every name that sessions and cores put on the wire. */
public final class WireNames {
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

  // Message names of ours, which the JavaScript SDK ignores.

  /** What a run's writer says about itself; {@link #NOTE} tells what. */
  public static final String RUN_NOTE = "ai-run-note";

  /** An ephemeral message whose echo shows an agent that it has missed nothing. */
  public static final String PROBE = "ai-probe";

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

  /** On a run's start, resume and notes: the longest that its living writer is silent, in ms. */
  public static final String HEARTBEAT = "heartbeat-ms";

  /** On a run's start and resume: its agent has a rule for who may stop it. */
  public static final String GUARDED = "cancel-guarded";

  /** On a resume: the serial of the suspend that it follows. */
  public static final String RESUMES = "resumes";

  /** On a note: {@link #ALIVE}, {@link #PARKED}, {@link #ADOPTED} or {@link #STARTED}. */
  public static final String NOTE = "note";

  /** On a {@link #STARTED} note: the keys of the work that must not be done again, as JSON. */
  public static final String CLAIMED = "claimed";

  /** On an end that carries out a cancel for another agent: the cancel's serial. */
  public static final String STOPPED_AT = "stopped-at";

  /** On a start or an end that stands for no run: the event id of the input that was not taken. */
  public static final String REFUSED_EVENT = "refused-event";

  /** On a refusal that is final: the run whose answer does not count. */
  public static final String REFUSED_RUN = "refused-run";

  /** With {@link #REFUSED_RUN}: the answer's serial. */
  public static final String REFUSED_SERIAL = "refused-serial";

  /** On a question: the branches that its asker's view shows beside its ancestors, as JSON. */
  public static final String SHOWN_BRANCHES = "shown-branches";

  /** On such a question: the serial of the newest node that its asker knew. */
  public static final String SEEN_UP_TO = "seen-up-to";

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
  public static final String ALIVE = "alive";
  public static final String PARKED = "parked";
  public static final String ADOPTED = "adopted";
  public static final String STARTED = "started";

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

  private static volatile @Nullable Function<Extras, JsonNode> originals;

  private WireNames() {}

  /** Returns the one copy of a word that nearly every message repeats, or else the word itself. */
  public static String shared(String word) {
    return COMMON.getOrDefault(word, word);
  }

  public static boolean isShared(String word) {
    return COMMON.containsKey(word);
  }

  /** Called once, while {@link Extras} is initialised, so that this need not be public there. */
  public static void readOriginalsWith(Function<Extras, JsonNode> reader) {
    originals = reader;
  }

  /** Returns the JSON that extras keep because it holds more than headers, or a missing node. */
  public static JsonNode beyondHeaders(Extras extras) {
    return requireNonNull(originals).apply(extras);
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

  public static boolean isOpenStream(WireMessage.Action action, Extras extras) {
    return action != WireMessage.Action.DELETE && isStream(extras) && !isClosed(extras);
  }
}
