package dev.aitransport.scripted;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScriptedModelTest {
  private static final HttpClient HTTP = HttpClient.newHttpClient();
  private static final String OPENAI = "/chat/completions";
  private static final String ANTHROPIC = "/messages";
  private static final String CALL =
      "{'role':'assistant','tool_calls':[{'id':'a','function':{'name':'book','arguments':'{\\'city\\':\\'Rome\\'}'}}]}";

  private final ScriptedModel model = ScriptedModel.start();

  @AfterEach
  void stop() {
    model.close();
  }

  @Test
  void playsAScriptAsOpenAiChunks() throws Exception {
    model.enqueue(script().reasoning("hm").text("\uD83D").toolCall("a", "f", "{}").usage(3, 4));

    assertThat(post(OPENAI, user("hi")).body())
        .containsSubsequence(
            "\"reasoning_content\":\"hm\"",
            "\"content\":\"\\uD83D\"",
            "\"index\":0,\"id\":\"a\"",
            "\"finish_reason\":\"tool_calls\"",
            "\"total_tokens\":7",
            "[DONE]");
  }

  @Test
  void playsAScriptAsAnthropicBlocks() throws Exception {
    model.enqueue(script().reasoning("hm").signature("S").text("ok").usage(3, 4));

    assertThat(post(ANTHROPIC, user("hi")).body())
        .containsSubsequence(
            "\"input_tokens\":3",
            "thinking_delta",
            "\"signature\":\"S\"",
            "content_block_stop",
            "\"index\":1",
            "end_turn",
            "message_stop");
  }

  @Test
  void failsInEachScriptedWay() throws Exception {
    model.enqueue(Script.httpError(429, "slow down"), script().text("a").cutShort());

    assertThat(post(OPENAI, user("hi")).statusCode()).isEqualTo(429);
    assertThat(post(OPENAI, user("hi")).body()).contains("\"a\"").doesNotContain("[DONE]");
    assertThatThrownBy(() -> post(OPENAI, user("please fail"))).isInstanceOf(IOException.class);
  }

  @Test
  void seesAClientCloseWhileItWaitsAtAGate() throws Exception {
    model.enqueue(script().text("one").gate(new CompletableFuture<>()).text("two"));
    String body = body(user("hi"));
    try (Socket socket =
        new Socket(InetAddress.getLoopbackAddress(), URI.create(model.rootUrl()).getPort())) {
      String head = "POST /v1/messages HTTP/1.1\r\nContent-Length: " + body.length() + "\r\n\r\n";
      socket.getOutputStream().write((head + body).getBytes(StandardCharsets.UTF_8));
      InputStream response = socket.getInputStream();
      assertThat(response.read()).isEqualTo('H');
    }

    Exchange exchange = model.awaitExchange(0);
    assertThat(exchange.ending().get(60, TimeUnit.SECONDS))
        .isEqualTo(Exchange.Ending.CLIENT_CLOSED);
    assertThat(exchange.sentText()).isEqualTo("one");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        OPENAI + "|" + CALL + "|not followed by their results",
        OPENAI + "|" + CALL + ",{'role':'user','content':'x'}|not followed by their results",
        OPENAI + "|{'role':'tool','tool_call_id':'z','content':'1'}|answers no open tool call",
        OPENAI + "|{'role':'assistant','content':''}|is empty",
        OPENAI + "|{'role':'robot','content':'x'}|Unknown role",
        OPENAI + "|{|not JSON",
        ANTHROPIC + "|{'role':'user','content':[{'type':'text','text':' '}]}|only white space",
        ANTHROPIC + "|{'role':'user','content':[{'type':'tool_result','tool_use_id':'z'}]}|no open",
        "/embeddings|{}|Use /v1/chat/completions"
      })
  void refusesWhatProvidersRefuse(String path, String messages, String reason) throws Exception {
    HttpResponse<String> response = post(path, user("hi") + "," + messages);

    assertThat(response.statusCode()).isEqualTo(400);
    assertThat(response.body()).contains(reason);
  }

  @Test
  void answersWithoutAScript() throws Exception {
    assertThat(answerTo(user("Why?")).sentText()).contains("\"Why?\"", "scripted");
    assertThat(answerTo(user("echo  fail 🚀\\n ")).sentText()).isEqualTo(" fail 🚀\n ");
    assertThat(answerTo(user("think hard")).sentReasoning()).isNotEmpty();
    assertThat(answerTo(user("a story")).sentDeltas()).isGreaterThan(500);
    assertThat(answerTo(user("where am I?")).sentText()).as("tool not offered").contains("asked");
  }

  @Test
  void callsEveryToolAskedForInOneRound() throws Exception {
    assertThat(post(OPENAI, user("Weather in New York and book Rome please")).body())
        .containsSubsequence("\"weather\"", "New", " York", "\"book\"", "Rom", "tool_calls");
    assertThat(model.awaitExchange(0).sentText()).isEmpty();
  }

  @Test
  void answersFromToolResults() throws Exception {
    String asked = user("book Rome") + "," + CALL + ",{'role':'tool','tool_call_id':'a','content':";

    assertThat(answerTo(asked + "'{\\'booked\\':\\'Rome\\'}'}").sentText())
        .isEqualTo("I booked Rome.");
    Exchange denied = answerTo(asked + "'Denied'}");
    assertThat(denied.sentText()).isEqualTo("I did not book Rome: Denied.");
    assertThat(denied.request().summary())
        .containsExactly(
            "user: book Rome", "assistant: a=book({\"city\":\"Rome\"})", "tool a: Denied");
  }

  private Exchange answerTo(String messages) throws Exception {
    int next = model.exchanges().size();
    post(OPENAI, messages);
    return model.awaitExchange(next);
  }

  private HttpResponse<String> post(String path, String messages) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(model.baseUrl() + path))
            .POST(HttpRequest.BodyPublishers.ofString(body(messages)))
            .build();
    return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
  }

  private static String body(String messages) {
    String tools = "[{'function':{'name':'weather'}},{'name':'book'}]";
    return ("{'stream':true,'tools':" + tools + ",'messages':[" + messages + "]}")
        .replace('\'', '"');
  }

  private static String user(String text) {
    return "{'role':'user','content':'" + text + "'}";
  }
}
