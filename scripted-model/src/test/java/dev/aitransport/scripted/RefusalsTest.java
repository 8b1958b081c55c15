package dev.aitransport.scripted;

import static dev.aitransport.scripted.ModelRequest.Protocol.ANTHROPIC;
import static dev.aitransport.scripted.ModelRequest.Protocol.GEMINI;
import static dev.aitransport.scripted.ModelRequest.Protocol.OLLAMA;
import static dev.aitransport.scripted.ModelRequest.Protocol.OPENAI;
import static dev.aitransport.scripted.ModelRequest.Protocol.OPENAI_RESPONSES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.aitransport.scripted.ModelRequest.Protocol;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The histories that each protocol refuses, and their near neighbours that it accepts. */
class RefusalsTest {
  private static final String ASK = Endpoint.message(GEMINI, "user", "hi");
  private static final String CALL_PART = "{'functionCall':{'name':'f','args':{}}}";
  private static final String RESULT_PART = "{'functionResponse':{'name':'f','response':{}}}";
  private static final String CALL = content("model", CALL_PART);
  private static final String RESULT = content("user", RESULT_PART);
  private static final String CALL_ITEM = "{'type':'function_call','call_id':'a','name':'f'}";
  private static final String OUTPUT_ITEM = "{'type':'function_call_output','call_id':'a'}";
  private static final String THINKING = "{'type':'thinking','signature':'S'}";
  private static final String TEXT = "{'type':'text','text':'a'}";
  private static final String CHAT_CALL =
      "{'role':'assistant','tool_calls':[{'id':'a','function':{'name':'f','arguments':'{}'}}]}";

  @RegisterExtension final Endpoint endpoint = new Endpoint();

  static Stream<Arguments> refused() {
    return Stream.of(
        arguments(GEMINI, "JSON object", join(ASK, CALL, RESULT.replace("{}", "'text'"))),
        arguments(GEMINI, "args", join(ASK, CALL.replace("{}", "[]"), RESULT)),
        arguments(GEMINI, "must follow a function call", join(ASK, RESULT)),
        arguments(GEMINI, "1 and 0", join(ASK, CALL, ASK, RESULT)),
        arguments(GEMINI, "1 and 2", join(ASK, CALL, RESULT, RESULT)),
        arguments(GEMINI, "2 and 1", join(ASK, content("model", CALL_PART, CALL_PART), RESULT)),
        arguments(GEMINI, "must follow a user", join(CALL, RESULT)),
        arguments(
            GEMINI,
            "must follow a user",
            join(ASK, content("model", "{'text':'a'}"), CALL, RESULT)),
        arguments(GEMINI, "no parts", join(ASK, content("model"), ASK)),
        arguments(GEMINI, "Unknown role", content("assistant", "{'text':'a'}")),
        arguments(GEMINI, "MIME type", inline("application/zip", "AAAA")),
        arguments(GEMINI, "MIME type", inline("image/svg+xml", "AAAA")),
        arguments(GEMINI, "not base64", inline("image/png", "a:b")),
        arguments(ANTHROPIC, "must start with one", blocks("assistant", TEXT, THINKING)),
        arguments(ANTHROPIC, "no signature", blocks("assistant", "{'type':'thinking'}", TEXT)),
        arguments(ANTHROPIC, "image type", blocks("user", image("image/bmp", "AAAA"))),
        arguments(ANTHROPIC, "not base64", blocks("user", image("image/png", "!!"))),
        arguments(
            ANTHROPIC,
            "image type",
            join(
                blocks("assistant", "{'type':'tool_use','id':'a','name':'f','input':{}}"),
                blocks(
                    "user",
                    "{'type':'tool_result','tool_use_id':'a','content':["
                        + image("image/bmp", "AAAA")
                        + "]}"))),
        arguments(
            OPENAI,
            "Only a user message",
            join(
                CHAT_CALL,
                "{'role':'tool','tool_call_id':'a','content':[" + imageUrl("a.png") + "]}")),
        arguments(OPENAI, "image type", blocks("user", imageUrl("data:image/svg+xml;base64,AAAA"))),
        arguments(OPENAI, "not base64", blocks("user", imageUrl("data:image/png;base64,!!"))),
        arguments(OPENAI, "not base64", blocks("user", imageUrl("data:image/png"))),
        arguments(OPENAI, "audio format", blocks("user", audio("ogg"))),
        arguments(OPENAI_RESPONSES, "has no function_call_output", CALL_ITEM),
        arguments(
            OPENAI_RESPONSES, "output 'a' has no function_call", join(OUTPUT_ITEM, CALL_ITEM)),
        arguments(OPENAI_RESPONSES, "'input_audio'", blocks("user", audio("wav"))),
        arguments(OPENAI_RESPONSES, "'input_text'", blocks("assistant", "{'type':'input_text'}")),
        arguments(
            OPENAI_RESPONSES,
            "image type",
            blocks("user", "{'type':'input_image','image_url':'data:image/bmp;base64,AAAA'}")),
        arguments(OLLAMA, "not base64", images("http://127.0.0.1/a.png")),
        arguments(OLLAMA, "not an image", images("JVBERi0x")),
        arguments(OLLAMA, "JSON object", CHAT_CALL));
  }

  static Stream<Arguments> accepted() {
    return Stream.of(
        arguments(GEMINI, join(ASK, CALL, RESULT, CALL, RESULT, ASK)),
        arguments(GEMINI, join(ASK, content("model", CALL_PART, CALL_PART), RESULT, RESULT)),
        arguments(GEMINI, inline("text/csv;charset=UTF-8", "AAAA")),
        arguments(ANTHROPIC, blocks("assistant", "{'type':'redacted_thinking'}", TEXT, THINKING)),
        arguments(ANTHROPIC, blocks("user", image("image/webp", "AAAA"))),
        arguments(
            OPENAI,
            blocks(
                "user", imageUrl("data:image/jpg;base64,AAAA"), imageUrl("a.svg"), audio("mp3"))),
        arguments(OPENAI_RESPONSES, join(CALL_ITEM, "{'role':'user','content':'a'}", OUTPUT_ITEM)),
        arguments(
            OLLAMA, join(images(Endpoint.PNG), images("/9j/4A=="), images("UklGRgAAAABXRUJQ"))),
        arguments(OLLAMA, "{'role':'assistant','content':''},{'role':'tool','content':'stray'}"));
  }

  @ParameterizedTest
  @MethodSource("refused")
  void refuses(Protocol protocol, String reason, String history) throws Exception {
    Endpoint.Answer answer = endpoint.send(protocol, history);

    assertThat(answer.status()).isEqualTo(400);
    assertThat(answer.body()).contains(reason);
  }

  @ParameterizedTest
  @MethodSource("accepted")
  void accepts(Protocol protocol, String history) throws Exception {
    Endpoint.Answer answer = endpoint.send(protocol, history);

    assertThat(answer.status()).as(answer.body()).isEqualTo(200);
  }

  @Test
  void gemini3WantsTheFirstCallOfEachStepOfTheCurrentTurnSigned() throws Exception {
    String signed =
        content("model", "{'functionCall':{'name':'f'},'thoughtSignature':'U0lH'}", CALL_PART);
    String signedStep = join(signed, content("user", RESULT_PART, RESULT_PART));

    assertThat(endpoint.sendToGemini3(join(ASK, CALL, RESULT, signedStep)).body())
        .contains("has no thoughtSignature");
    assertThat(endpoint.sendToGemini3(join(ASK, signedStep, CALL, RESULT)).status()).isEqualTo(400);
    assertThat(endpoint.sendToGemini3(join(ASK, CALL, RESULT, ASK, signedStep)).status())
        .isEqualTo(200);
  }

  @Test
  void anOutputMayAnswerACallOfAStoredResponse() throws Exception {
    assertThat(endpoint.send(OPENAI_RESPONSES, "'previous_response_id':'r',", OUTPUT_ITEM).status())
        .isEqualTo(200);
  }

  @ParameterizedTest
  @CsvSource({
    "/api/chat",
    "/v1/responses",
    "/models/m:generateContent",
    "/models/m:streamGenerateContent"
  })
  void refusesARequestThatDoesNotStream(String path) throws Exception {
    assertThat(endpoint.post(path, "{'stream':false}").body()).contains("only streams");
  }

  @ParameterizedTest
  @EnumSource
  void turnsMustAlternateOnlyOnRequest(Protocol protocol) throws Exception {
    String user = Endpoint.message(protocol, "user", "q");
    String assistant = Endpoint.message(protocol, "assistant", "a");
    assertThat(endpoint.send(protocol, join(user, user)).status()).isEqualTo(200);

    endpoint.model.requireAlternatingTurns();

    assertThat(endpoint.send(protocol, join(user, assistant, user)).status()).isEqualTo(200);
    for (String history :
        List.of(join(user, user), join(assistant, user), join(user, assistant, assistant))) {
      assertThat(endpoint.send(protocol, history).body()).contains("must alternate");
    }
  }

  @Test
  void alternationSkipsToolRoundsButWantsAnAnswerAfterThem() throws Exception {
    endpoint.model.requireAlternatingTurns();
    String round = join(ASK, CALL, RESULT);

    assertThat(endpoint.send(GEMINI, join(round, content("model", "{'text':'a'}"), round)).status())
        .isEqualTo(200);
    assertThat(endpoint.send(GEMINI, join(round, ASK)).body()).contains("follow a tool result");
  }

  private static String join(String... json) {
    return String.join(",", json);
  }

  private static String content(String role, String... parts) {
    return "{'role':'" + role + "','parts':[" + join(parts) + "]}";
  }

  private static String inline(String type, String data) {
    return content("user", "{'inlineData':{'mimeType':'%s','data':'%s'}}".formatted(type, data));
  }

  private static String blocks(String role, String... blocks) {
    return "{'role':'%s','content':[%s]}".formatted(role, join(blocks));
  }

  private static String image(String type, String data) {
    return "{'type':'image','source':{'type':'base64','media_type':'%s','data':'%s'}}"
        .formatted(type, data);
  }

  private static String imageUrl(String url) {
    return "{'type':'image_url','image_url':{'url':'" + url + "'}}";
  }

  private static String audio(String format) {
    return "{'type':'input_audio','input_audio':{'data':'AAAA','format':'" + format + "'}}";
  }

  private static String images(String entry) {
    return "{'role':'user','content':'See','images':['" + entry + "']}";
  }
}
