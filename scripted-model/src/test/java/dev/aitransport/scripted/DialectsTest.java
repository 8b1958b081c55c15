package dev.aitransport.scripted;

import static dev.aitransport.scripted.ModelRequest.Protocol.GEMINI;
import static dev.aitransport.scripted.ModelRequest.Protocol.OLLAMA;
import static dev.aitransport.scripted.ModelRequest.Protocol.OPENAI_RESPONSES;
import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.aitransport.scripted.ModelRequest.Protocol;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What each step of a script sends in each protocol. */
class DialectsTest {
  private static final Script TWO_CALLS =
      script()
          .reasoning("hm")
          .signature("SIG")
          .text("ok")
          .toolCall("a", "f", "{\"x\"", ":1}")
          .toolCall("b", "g")
          .usage(3, 4);

  @RegisterExtension final Endpoint endpoint = new Endpoint();

  @Test
  void geminiSendsWholeCallsAndSignsTheFirst() throws Exception {
    assertThat(endpoint.play(GEMINI, TWO_CALLS))
        .containsSubsequence(
            "'modelVersion':'gemini-2.5-pro'",
            "{'text':'hm','thought':true}",
            "{'text':'ok'}",
            "{'functionCall':{'name':'f','args':{'x':1}},'thoughtSignature':'U0lH'}",
            "{'functionCall':{'name':'g','args':{}}}",
            "'totalTokenCount':7",
            "'finishReason':'STOP'");
  }

  @Test
  void geminiSignsTheLastPartWhenNoCallFollows() throws Exception {
    assertThat(endpoint.play(GEMINI, script().signature("A").signature("SIG").text("ok")))
        .containsSubsequence("'QQ=='", "{'text':'ok'}", "{'text':'','thoughtSignature':'U0lH'}");
  }

  @Test
  void onlyGemini3SignsACallUnasked() throws Exception {
    Script calls = script().toolCall("a", "f").toolCall("b", "g");
    assertThat(endpoint.play(GEMINI, calls)).doesNotContain("thoughtSignature");

    endpoint.model.enqueue(calls);
    assertThat(endpoint.sendToGemini3(Endpoint.message(GEMINI, "user", "hi")).body())
        .containsOnlyOnce("thoughtSignature")
        .containsSubsequence("'f'", "thoughtSignature", "'g'");
  }

  @Test
  void ollamaSendsOneObjectOnEachLine() throws Exception {
    endpoint.model.enqueue(TWO_CALLS);
    Endpoint.Answer answer = endpoint.send(OLLAMA, Endpoint.message(OLLAMA, "user", "hi"));

    assertThat(answer.contentType()).isEqualTo("application/x-ndjson");
    assertThat(answer.body().lines()).hasSize(5).allMatch(line -> line.startsWith("{'model'"));
    assertThat(answer.body())
        .containsSubsequence(
            "'thinking':'hm'",
            "'content':'ok'",
            "{'index':0,'name':'f','arguments':{'x':1}}",
            "{'index':1,'name':'g','arguments':{}}",
            "'done':true,'done_reason':'stop','prompt_eval_count':3,'eval_count':4");
  }

  @Test
  void responsesOpensAndClosesEachItemAndRepeatsThemAtTheEnd() throws Exception {
    String stream = endpoint.play(OPENAI_RESPONSES, TWO_CALLS);

    assertThat(stream)
        .containsSubsequence(
            "event: response.created",
            "'sequence_number':0}",
            "event: response.reasoning_summary_text.delta",
            "event: response.output_item.done",
            "'encrypted_content':'SIG'",
            "event: response.content_part.added",
            "event: response.output_text.delta",
            "event: response.output_text.done",
            "'call_id':'a'",
            "'delta':':1}'",
            "event: response.function_call_arguments.done",
            "'call_id':'b'");
    assertThat(stream.substring(stream.indexOf("event: response.completed")))
        .containsSubsequence(
            "'text':'hm'", "'SIG'", "'text':'ok'", "{\\'x\\':1}", "'name':'g'", "'total_tokens':7");
  }

  @ParameterizedTest
  @EnumSource(names = {"GEMINI", "OLLAMA"})
  void interleavedDeltasAreJoinedByIndex(Protocol protocol) throws Exception {
    Script interleaved =
        script()
            .toolDelta(0, "a", "f", "{\"x\"")
            .toolDelta(1, "b", "g", "{\"y\"")
            .toolDelta(0, null, null, ":1}")
            .toolDelta(1, null, null, ":2}")
            .toolDelta(null, "c", "h", null);

    assertThat(endpoint.play(protocol, interleaved))
        .containsSubsequence("'f'", "{'x':1}", "'g'", "{'y':2}", "'h'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {"GEMINI|MALFORMED_FUNCTION_CALL", "OLLAMA|{'error':"})
  void aMalformedCallIsReportedAndNotSent(Protocol protocol, String report) throws Exception {
    assertThat(endpoint.play(protocol, script().toolCall("a", "f", "{\"x")))
        .contains(report)
        .doesNotContain("'f'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "OPENAI|'finish_reason':|'length'|'content_filter'",
        "ANTHROPIC|'stop_reason':|'max_tokens'|'refusal'",
        "GEMINI|'finishReason':|'MAX_TOKENS'|'SAFETY'",
        "OLLAMA|'done_reason':|'length'|'stop'",
        "OPENAI_RESPONSES|'reason':|'max_output_tokens'|'content_filter'"
      })
  void finishesInTheProtocolsWords(Protocol protocol, String field, String length, String filter)
      throws Exception {
    assertThat(endpoint.play(protocol, script().finish(Script.Finish.LENGTH)))
        .contains(field + length);
    assertThat(endpoint.play(protocol, script().finish(Script.Finish.CONTENT_FILTER)))
        .contains(field + filter);
    assertThat(endpoint.play(protocol, script().finish("eos"))).contains(field + "'eos'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "OPENAI|{'refusal':'No'}|'finish_reason':'stop'",
        "OPENAI_RESPONSES|response.refusal.delta|'status':'completed'"
      })
  void openAiRefusesInAFieldOfItsOwn(Protocol protocol, String refusal, String end)
      throws Exception {
    assertThat(endpoint.play(protocol, script().refusal("No")))
        .containsSubsequence(refusal, end)
        .contains("'No'");
    assertThat(endpoint.last().sentText()).isEmpty();
  }

  @Test
  void geminiBlocksAPromptWithoutACandidate() throws Exception {
    assertThat(endpoint.play(GEMINI, script().blockPrompt()))
        .contains("'promptFeedback':{'blockReason':")
        .doesNotContain("candidates'");
  }

  @ParameterizedTest
  @EnumSource(names = {"ANTHROPIC", "GEMINI", "OLLAMA"})
  void elsewhereARefusalIsAFilteredAnswer(Protocol protocol) throws Exception {
    assertThat(endpoint.play(protocol, script().refusal("No"))).isEqualTo(filtered(protocol));
  }

  @ParameterizedTest
  @EnumSource(names = "GEMINI", mode = EnumSource.Mode.EXCLUDE)
  void elsewhereABlockedPromptIsAFilteredAnswer(Protocol protocol) throws Exception {
    assertThat(endpoint.play(protocol, script().blockPrompt())).isEqualTo(filtered(protocol));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "GEMINI|finishReason|'status':'UNAVAILABLE'",
        "OLLAMA|'done':true|{'error':'boom'}",
        "OPENAI_RESPONSES|response.completed|response.failed"
      })
  void breaksOffInEachWay(Protocol protocol, String goodEnd, String error) throws Exception {
    Script begun = script().text("half");

    assertThat(endpoint.play(protocol, begun)).contains(goodEnd);
    assertThat(endpoint.play(protocol, begun.cutShort())).contains("half").doesNotContain(goodEnd);
    assertThat(endpoint.play(protocol, begun.streamError("boom")))
        .contains("half", error, "boom")
        .doesNotContain(goodEnd);
    assertThatThrownBy(() -> endpoint.play(protocol, begun.dropConnection()))
        .isInstanceOf(IOException.class);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "OPENAI|{'error':{'type':'invalid_request_error','message':'x','param':null,'code':null}}",
        "ANTHROPIC|{'type':'error','error':{'type':'invalid_request_error','message':'x'}}",
        "GEMINI|{'error':{'code':400,'message':'x','status':'INVALID_ARGUMENT'}}",
        "OLLAMA|{'error':'x'}"
      })
  void errorsHaveTheProvidersShape(Protocol protocol, String body) throws Exception {
    assertThat(endpoint.play(protocol, Script.httpError(400, "x"))).isEqualTo(body);
    assertThat(endpoint.send(protocol, "{").body())
        .isEqualTo(body.replace("'x'", "'The body is not JSON'"));
  }

  @Test
  void rawDataIsFramedForTheProtocol() throws Exception {
    Script raw = script().raw(null, "{}").cutShort();

    assertThat(endpoint.play(GEMINI, raw)).isEqualTo("data: {}\n\n");
    assertThat(endpoint.play(OLLAMA, raw)).isEqualTo("{}\n");
  }

  private String filtered(Protocol protocol) throws Exception {
    return endpoint.play(protocol, script().finish(Script.Finish.CONTENT_FILTER));
  }
}
