package dev.aitransport.scripted;

import static dev.aitransport.scripted.ModelRequest.Protocol.ANTHROPIC;
import static dev.aitransport.scripted.ModelRequest.Protocol.GEMINI;
import static dev.aitransport.scripted.ModelRequest.Protocol.OLLAMA;
import static dev.aitransport.scripted.ModelRequest.Protocol.OPENAI;
import static dev.aitransport.scripted.ModelRequest.Protocol.OPENAI_RESPONSES;

import dev.aitransport.scripted.ModelRequest.Protocol;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A scripted model and a client for it. In requests and responses, ' stands for ". */
final class Endpoint implements AfterEachCallback {
  static final String PNG = "iVBORw0KGgo=";
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  record Answer(int status, String contentType, String body) {}

  final ScriptedModel model = ScriptedModel.start();

  @Override
  public void afterEach(ExtensionContext context) {
    model.close();
  }

  static String message(Protocol protocol, String role, String text) {
    return protocol == GEMINI
        ? "{'role':'" + role.replace("assistant", "model") + "','parts':[{'text':'" + text + "'}]}"
        : "{'role':'" + role + "','content':'" + text + "'}";
  }

  /** Plays a script in answer to a greeting. */
  String play(Protocol protocol, Script next) throws Exception {
    model.enqueue(next);
    return send(protocol, message(protocol, "user", "hi")).body();
  }

  Answer send(Protocol protocol, String history) throws Exception {
    return send(protocol, "", history);
  }

  /** Sends a history after other fields of the body, each of which ends in a comma. */
  Answer send(Protocol protocol, String fields, String history) throws Exception {
    String path =
        switch (protocol) {
          case OPENAI -> "/v1/chat/completions";
          case ANTHROPIC -> "/v1/messages";
          case GEMINI -> "/v1beta/models/gemini-2.5-pro:streamGenerateContent?alt=sse";
          case OLLAMA -> "/api/chat";
          case OPENAI_RESPONSES -> "/v1/responses";
        };
    String historyField =
        switch (protocol) {
          case OPENAI, ANTHROPIC -> "'stream':true,'messages'";
          case GEMINI -> "'contents'";
          case OLLAMA -> "'messages'";
          case OPENAI_RESPONSES -> "'stream':true,'input'";
        };
    return post(path, "{" + fields + historyField + ":[" + history + "]}");
  }

  Answer sendToGemini3(String contents) throws Exception {
    return post(
        "/models/gemini-3-pro:streamGenerateContent?key=k&alt=sse",
        "{'contents':[" + contents + "]}");
  }

  Answer post(String path, String body) throws Exception {
    var json = HttpRequest.BodyPublishers.ofString(body.replace('\'', '"'));
    HttpResponse<String> response =
        HTTP.send(
            HttpRequest.newBuilder(URI.create(model.rootUrl() + path)).POST(json).build(),
            HttpResponse.BodyHandlers.ofString());
    String type = response.headers().firstValue("Content-Type").orElseThrow();
    return new Answer(response.statusCode(), type, response.body().replace('"', '\''));
  }

  Exchange last() {
    return model.exchanges().get(model.exchanges().size() - 1);
  }
}
