package dev.aitransport.scripted;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.aitransport.scripted.ModelRequest.Call;
import dev.aitransport.scripted.ModelRequest.Role;
import dev.aitransport.scripted.ModelRequest.Turn;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The answers that need no script. {@link ScriptedModel} lists their triggers. */
final class BuiltInAnswers {
  static final String SIGNATURE = "scripted-signature";

  private static final int QUOTED_CHARACTERS = 200;
  private static final int STORY_NIGHTS = 12;
  private static final Pattern ECHO = Pattern.compile("(?is)\\s*echo\\s(.*)");
  private static final Pattern THINK = Pattern.compile("(?i)\\bthink");
  private static final Pattern FAIL = Pattern.compile("(?i)\\bfail\\b");
  private static final Pattern STORY = Pattern.compile("(?i)\\b(long|story)\\b");
  private static final Pattern TOKEN = Pattern.compile("\\s*\\S{1,12}|\\s+");

  /** A city is one word, and the capitalised words that follow it. */
  private static final String CITY = "([\\p{L}-]+(?: (?-i:\\p{Lu})[\\p{L}-]+){0,3})";

  private static final Pattern TOOL_REQUEST =
      Pattern.compile(
          "(?i)\\b(?:weather (?:like )?in "
              + CITY
              + "|book (?:(?:me )?an? \\w+ (?:to|in) )?"
              + CITY
              + "|where am I\\b|location\\b)");

  private BuiltInAnswers() {}

  static Script to(ModelRequest request) {
    List<Turn> turns = request.turns();
    int asked = turns.size() - 1;
    while (asked > 0 && turns.get(asked).role() != Role.USER) {
      asked--;
    }
    String question = turns.get(asked).text();
    Matcher echo = ECHO.matcher(question);
    if (echo.matches()) {
      return Script.script().text(tokens(echo.group(1)));
    }
    String report = reportOn(turns.subList(asked, turns.size()));
    return report.isEmpty() ? firstAnswer(question, request) : Script.script().text(tokens(report));
  }

  private static Script firstAnswer(String question, ModelRequest request) {
    Script script = Script.script();
    if (THINK.matcher(question).find()) {
      String thought = "I was asked to think first. I will read the question, then answer plainly.";
      script = script.reasoning(tokens(thought)).signature(SIGNATURE);
    }
    List<Call> calls = callsFor(question, request);
    for (Call call : calls) {
      script = script.toolCall(call.id(), call.name(), tokens(call.arguments()));
    }
    if (!calls.isEmpty()) {
      return script;
    }
    if (FAIL.matcher(question).find()) {
      return script.text(tokens("This scripted answer is about to break off")).dropConnection();
    }
    return script.text(tokens(STORY.matcher(question).find() ? story() : reply(question)));
  }

  private static List<Call> callsFor(String question, ModelRequest request) {
    // Ids differ between the turns and branches of a conversation, as a provider's do.
    String idPrefix = "call_" + Integer.toHexString(request.summary().hashCode()) + "_";
    List<Call> calls = new ArrayList<>();
    for (Matcher asked = TOOL_REQUEST.matcher(question); asked.find(); ) {
      String tool =
          asked.group(1) != null ? "weather" : asked.group(2) != null ? "book" : "location";
      ObjectNode arguments = Json.object();
      if (!tool.equals("location")) {
        arguments.put("city", asked.group(tool.equals("weather") ? 1 : 2));
      }
      String json = arguments.toString();
      boolean repeated =
          calls.stream().anyMatch(c -> c.name().equals(tool) && c.arguments().equals(json));
      if (request.toolNames().contains(tool) && !repeated) {
        calls.add(new Call(idPrefix + calls.size(), tool, json));
      }
    }
    return calls;
  }

  private static String reportOn(List<Turn> turns) {
    Map<String, Call> calls = new HashMap<>();
    List<String> sentences = new ArrayList<>();
    for (Turn turn : turns) {
      turn.calls().forEach(call -> calls.put(call.id(), call));
      Call answered = calls.get(turn.answers());
      if (answered != null) {
        sentences.add(describe(answered, unquoted(turn.text())));
      }
    }
    return String.join(" ", sentences);
  }

  /** Spring AI sends a tool's string as JSON. */
  private static String unquoted(String result) {
    return Json.parse(result).map(JsonNode::textValue).orElse(result);
  }

  private static String describe(Call call, String result) {
    String city = Json.parse(call.arguments()).map(json -> json.path("city").asText()).orElse("");
    boolean booked = Json.parse(result).filter(json -> json.has("booked")).isPresent();
    String sentence =
        switch (call.name()) {
          case "weather" -> "The weather in " + city + ": " + forecast(result);
          case "book" -> booked ? "I booked " + city : "I did not book " + city + ": " + result;
          case "location" -> "Your location: " + result;
          default -> "The tool " + call.name() + " answered: " + result;
        };
    return sentence.endsWith(".") ? sentence : sentence + ".";
  }

  private static String forecast(String result) {
    return Json.parse(result)
        .filter(json -> json.has("sky") && json.has("celsius"))
        .map(json -> json.get("sky").asText() + ", " + json.get("celsius") + " °C")
        .orElse(result);
  }

  private static String reply(String question) {
    int[] start = question.strip().codePoints().limit(QUOTED_CHARACTERS).toArray();
    return "You asked: \""
        + new String(start, 0, start.length)
        + "\". I am a scripted model, so I cannot really answer, but I can show how an answer"
        + " travels. Each word goes to a channel as I write it. Reload the page or open a second"
        + " device, and the reply carries on from where it is. Any of those devices can stop me."
        + "\n\nYou can also ask me to think, to tell a story, for the weather in Paris, to book"
        + " Lisbon, or for your location.";
  }

  private static String story() {
    List<String> weather = List.of("fog", "rain", "a hard wind", "snow");
    StringBuilder story = new StringBuilder("Here is a long scripted story about a lighthouse.");
    for (int night = 1; night <= STORY_NIGHTS; night++) {
      story.append(
          "\n\nOn night "
              + night
              + " there was "
              + weather.get(night % weather.size())
              + ". The keeper climbed the stairs, lit the lamp and wrote one more line in the log."
              + " A ship that had missed the earlier signals asked for them, and the keeper read"
              + " the log back from the start, so that every ship knew the same story.");
    }
    return story.append("\n\nThe end.").toString();
  }

  private static String[] tokens(String text) {
    return TOKEN.matcher(text).results().map(token -> token.group()).toArray(String[]::new);
  }
}
