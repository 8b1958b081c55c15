package dev.aitransport.kit;

import java.util.List;
import java.util.stream.Stream;

/**
 * What one provider's API accepts in a prompt. The loop fits every prompt to it. An adapter picks a
 * constant, and takes away what its framework's client cannot send. Media types may be patterns,
 * such as {@code image/*}.
 */
public final class Provider {
  private static final List<String> NONE = List.of();
  private static final List<String> IMAGES =
      List.of("image/png", "image/jpeg", "image/gif", "image/webp");
  private static final List<String> DOCUMENTS = with(IMAGES, "application/pdf");
  private static final List<String> GEMINI_IMAGES =
      List.of("image/png", "image/jpeg", "image/webp", "image/heic", "image/heif");
  private static final List<String> GEMINI_FILES =
      with(GEMINI_IMAGES, "application/pdf", "audio/*", "video/*");
  private static final List<String> ANY = List.of("*/*");
  private static final List<String> WEB = List.of("http", "https");

  /** OpenAI's chat completions, and the servers that follow them. */
  public static final Provider OPENAI =
      new Provider(with(DOCUMENTS, "audio/wav", "audio/mp3"), IMAGES, WEB, NONE, Habit.NONE);

  /** OpenAI's Responses API. */
  public static final Provider OPENAI_RESPONSES =
      new Provider(DOCUMENTS, DOCUMENTS, WEB, DOCUMENTS, Habit.NONE);

  /** Anthropic's messages. */
  public static final Provider ANTHROPIC =
      new Provider(DOCUMENTS, DOCUMENTS, List.of("https"), IMAGES, Habit.CHECKS_SIGNATURES_AND_IDS);

  /** Google's Gemini. */
  public static final Provider GEMINI =
      new Provider(
          GEMINI_FILES, GEMINI_FILES, List.of("https", "gs"), GEMINI_IMAGES, Habit.PAIRS_BY_ORDER);

  /** Ollama's own API. */
  public static final Provider OLLAMA =
      new Provider(IMAGES, NONE, NONE, NONE, Habit.PAIRS_BY_ORDER);

  /** Any other. It gets every file, but no web link, since its client may download that. */
  public static final Provider OTHER = new Provider(ANY, ANY, List.of("gs", "s3"), ANY, Habit.NONE);

  /**
   * Leaves files and links in the prompt, for an adapter that learns the provider only once its
   * framework has the prompt. It must then apply {@link ToolLoop#rulesOf} to each request.
   */
  public static final Provider UNDECIDED =
      new Provider(ANY, ANY, with(WEB, "gs", "s3"), ANY, Habit.NONE);

  private enum Habit {
    NONE,
    CHECKS_SIGNATURES_AND_IDS,
    PAIRS_BY_ORDER
  }

  private final List<String> inline;
  private final List<String> linked;
  private final List<String> schemes;
  private final List<String> inResults;
  private final Habit habit;
  private final List<String> notLinked;
  private final boolean jsonResults;

  private Provider(
      List<String> inline,
      List<String> linked,
      List<String> schemes,
      List<String> inResults,
      Habit habit) {
    this.inline = inline;
    this.linked = linked;
    this.schemes = schemes;
    this.inResults = inResults;
    this.habit = habit;
    this.notLinked = NONE;
    this.jsonResults = false;
  }

  private Provider(
      Provider api, List<String> inResults, List<String> notLinked, boolean jsonResults) {
    this.inline = api.inline;
    this.linked = api.linked;
    this.schemes = api.schemes;
    this.inResults = inResults;
    this.habit = api.habit;
    this.notLinked = notLinked;
    this.jsonResults = jsonResults;
  }

  /** For a client that would download a web link to such a file, or cannot pass it on. */
  public Provider withoutLinksTo(String... mediaTypes) {
    return new Provider(this, inResults, with(notLinked, mediaTypes), jsonResults);
  }

  /** For a client that sends only text as a tool's result. */
  public Provider withoutMediaInResults() {
    return new Provider(this, NONE, notLinked, jsonResults);
  }

  /** For a client that sends only text and images as a tool's result. */
  public Provider withOnlyImagesInResults() {
    List<String> images = inResults.stream().filter(type -> type.startsWith("image/")).toList();
    return new Provider(this, images, notLinked, jsonResults);
  }

  /** For a client that parses each result: other text becomes {@code result} or {@code error}. */
  public Provider withJsonResults() {
    return new Provider(this, inResults, notLinked, true);
  }

  /** Returns whether a file of this type may be sent as bytes. */
  public boolean takesFile(String mediaType) {
    return matches(inline, mediaType);
  }

  /** Returns whether a link may be passed on, for the provider to fetch. */
  public boolean takesLink(String scheme, String mediaType) {
    return schemes.contains(scheme)
        && matches(linked, mediaType)
        && !(WEB.contains(scheme) && matches(notLinked, mediaType));
  }

  /** Returns whether a tool's result may hold a file of this type. */
  public boolean takesInResult(String mediaType) {
    return matches(inResults, mediaType);
  }

  /** Returns whether reasoning is refused without its signature. */
  public boolean needsSignedReasoning() {
    return habit == Habit.CHECKS_SIGNATURES_AND_IDS;
  }

  /** Returns whether a call that came without an id must go back with one. */
  public boolean needsCallIds() {
    return habit != Habit.PAIRS_BY_ORDER;
  }

  /** Returns whether a call's id may hold only letters, digits, {@code _} and {@code -}. */
  public boolean needsPlainCallIds() {
    return habit == Habit.CHECKS_SIGNATURES_AND_IDS;
  }

  /** Returns whether each result must be JSON. */
  public boolean needsJsonResults() {
    return jsonResults;
  }

  /** A link's type may be a pattern too, when its sender knew only that it is an image. */
  private static boolean matches(List<String> patterns, String type) {
    return patterns.stream().anyMatch(pattern -> covers(pattern, type) || covers(type, pattern));
  }

  private static boolean covers(String pattern, String type) {
    return pattern.equals(type)
        || pattern.equals("*/*")
        || (pattern.endsWith("/*") && type.startsWith(pattern.substring(0, pattern.length() - 1)));
  }

  private static List<String> with(List<String> types, String... more) {
    return Stream.concat(types.stream(), Stream.of(more)).toList();
  }
}
