package dev.aitransport.kit.internal;

import dev.aitransport.spi.internal.Json;
import java.util.LinkedHashMap;
import java.util.Map;

/** The names of the kit's own notes on the wire, and of its attributes on a framework's message. */
public final class NoteKeys {
  public static final String NAMESPACE = "aitransport";
  public static final String PREFIX = NAMESPACE + ".";

  static final String SIGNATURE = "signature";
  static final String ARGUMENTS = "arguments";
  static final String QUOTED = "quoted";
  static final String MODEL = "model";
  static final String USAGE = "usage";
  static final String FINISH_REASON = "finishReason";
  static final String SOURCES = "sources";

  /** The approved calls that a resumed run is about to execute. */
  static final String STARTED = "started";

  /** What the framework remembered in place of the question, sealed. */
  static final String QUESTION = "question";

  /** What only the model gets of a round or a result. */
  static final String SEALED = "sealed";

  /** Marks an answer to a question that passed only without the unanswered ones before it. */
  static final String ALONE = "alone";

  /** Marks a round that failed because the provider would not take what came just before it. */
  static final String REJECTED = "rejected";

  /** The attribute that gives the state of each call without a result. */
  static final String OPEN_CALLS = PREFIX + "calls";

  /** The same for the calls that a run may act on. Only the prompt repair writes it. */
  static final String RESUME = PREFIX + "resume";

  /** Beside {@link #RESUME}, if a call is approved: how to reach the run that made the prompt. */
  static final String RUN_TICKET = PREFIX + "run";

  /** The round's calls whose results a retried step would hide, and so must write again. */
  static final String REPEAT = PREFIX + "repeat";

  /** Marks a round of the run itself, so that a user message after it is known to steer. */
  static final String OWN = PREFIX + "own";

  /** Marks a round that only fills a gap in a prompt. */
  static final String FILLER = PREFIX + "filler";

  private NoteKeys() {}

  /** Returns strings, numbers, lists and maps, which every framework can serialise. */
  public static Object plain(Object value) {
    return Json.MAPPER.convertValue(value, Object.class);
  }

  public static Map<String, Object> withoutOurs(Map<String, Object> attributes) {
    Map<String, Object> rest = new LinkedHashMap<>(attributes);
    rest.keySet().removeIf(key -> key.startsWith(PREFIX));
    return rest;
  }
}
