package dev.aitransport.kit.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.aitransport.kit.ModelClient;
import dev.aitransport.kit.ModelClient.Rejection;
import dev.aitransport.spi.TransportException;
import dev.aitransport.spi.internal.Explanation;
import dev.aitransport.spi.internal.Failures;
import java.io.IOException;
import java.nio.channels.UnresolvedAddressException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Why a call of the model failed: what readers are told, and what the log advises. */
enum FailureKind {
  TOO_LONG(
      "The conversation is too long for the model; send less, or start a new one",
      "The prompt is larger than the model takes: set a promptWindow on the agent's builder"),
  RATE_LIMITED(
      "The model is rate-limited; try again in a moment",
      "The provider's rate limit was reached: raise it, or send fewer requests"),
  OUT_OF_QUOTA(
      "The agent has used up its quota for the model",
      "The provider's account has no quota or credit left: add some"),
  FILTERED(
      "The model refused to answer this",
      "The provider's content filter refused the prompt: its settings are with the provider"),
  GUARDED(
      "The agent's rules do not allow this",
      "A guardrail of the application's blocked it, and needs no fix"),
  NOT_SET_UP(
      "The agent is not set up correctly to use its model",
      "The provider refused the key, or knows no such model: check the API key, the model's name and the base URL"),
  REJECTED(
      "The model refused this request; change it, or leave out its files",
      "The provider or its client found the request invalid: check the model's options and tools. The debug log has its words"),
  UNREACHABLE(
      "The model is unreachable, or broke off; try again",
      "The provider is down or overloaded, or the connection failed: check the base URL, the network and the client's timeout");

  private static final Pattern SAYS_TOO_LONG =
      words(
          "context[ _](length|window|size)|prompt is too long|input is too long|too many (input )?tokens"
              + "|exceeds the maximum number of tokens|maximum prompt length|request_too_large|string_above_max_length");
  private static final Pattern SAYS_NO_QUOTA =
      words("insufficient[ _](quota|balance|credits)|credit balance");
  private static final Pattern SAYS_RATE = words("rate[ _]limit|resource_exhausted");
  private static final Pattern SAYS_FILTER =
      words(
          "content[ _](filter|policy|management)|ResponsibleAIPolicy|prohibited_content|invalid_prompt|usage polic");
  private static final Pattern SAYS_BAD_KEY =
      words("api[ _]key[ _](not valid|invalid|expired)|(invalid|incorrect)[ _]api[ _]key");
  private static final Pattern SAYS_BAD_INPUT =
      words(
          "not supported|unsupported|(image|audio) input|invalid image|unknown format"
              + "|(load|process|decode) (the )?(input )?(image|audio)|must alternate");
  private static final Pattern SAYS_DOWN = words("overloaded|server_error|api_error");

  private final String forReaders;
  private final String fix;

  FailureKind(String forReaders, String fix) {
    this.forReaders = forReaders;
    this.fix = fix;
  }

  /** Returns null for a failure that need not be the model's, such as an advisor's. */
  static @Nullable FailureKind of(Throwable failure, ModelClient<?, ?> model) {
    if (failure instanceof TransportException) {
      return null;
    }
    List<Throwable> chain = Failures.withCauses(failure);
    for (Throwable link : chain) {
      Rejection rejection = model.rejectionOf(link);
      if (rejection != null) {
        return of(rejection);
      }
    }
    if (model.isGuardrail(failure)) {
      return GUARDED;
    }
    if (chain.stream().anyMatch(FailureKind::isOfTheNetwork)) {
      return UNREACHABLE;
    }
    // An error inside a stream has no status.
    return inWords(chain.stream().map(Throwable::getMessage).collect(Collectors.joining(" ")));
  }

  private static FailureKind of(Rejection rejection) {
    int status = rejection.status();
    FailureKind said = inWords(rejection.body());
    if (status == 429) {
      // A request that is larger than a whole minute's tokens never gets through.
      return rejection.body().contains("Request too large")
          ? TOO_LONG
          : said == OUT_OF_QUOTA ? said : RATE_LIMITED;
    }
    // Local servers answer 500 to an image that their model cannot take.
    if (status == 500 && SAYS_BAD_INPUT.matcher(rejection.body()).find()) {
      return REJECTED;
    }
    if (said != null) {
      return said;
    }
    return switch (status) {
      case 401, 403, 404 -> NOT_SET_UP;
      case 402 -> OUT_OF_QUOTA;
      case 408, 409 -> UNREACHABLE;
      case 413 -> TOO_LONG;
      default -> status / 100 == 4 ? REJECTED : UNREACHABLE;
    };
  }

  private static @Nullable FailureKind inWords(String text) {
    return Stream.of(
            Map.entry(SAYS_NO_QUOTA, OUT_OF_QUOTA),
            Map.entry(SAYS_TOO_LONG, TOO_LONG),
            Map.entry(SAYS_RATE, RATE_LIMITED),
            Map.entry(SAYS_FILTER, FILTERED),
            Map.entry(SAYS_BAD_KEY, NOT_SET_UP),
            Map.entry(SAYS_DOWN, UNREACHABLE))
        .filter(sign -> sign.getKey().matcher(text).find())
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(null);
  }

  /** Jackson's exceptions are {@link IOException}s too. */
  private static boolean isOfTheNetwork(Throwable link) {
    return (link instanceof IOException && !(link instanceof JsonProcessingException))
        || link instanceof TimeoutException
        || link instanceof UnresolvedAddressException;
  }

  /** Returns whether the prompt was at fault, so that the same one would fail again. */
  boolean isOfThePrompt() {
    return this == TOO_LONG || this == FILTERED || this == GUARDED || this == REJECTED;
  }

  Explanation explanation() {
    return new Explanation(forReaders, fix);
  }

  private static Pattern words(String any) {
    return Pattern.compile(any, Pattern.CASE_INSENSITIVE);
  }
}
