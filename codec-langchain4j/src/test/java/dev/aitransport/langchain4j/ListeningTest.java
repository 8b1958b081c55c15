package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.aitransport.kit.TurnContext;
import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.listener.ChatModelErrorContext;
import dev.langchain4j.model.chat.listener.ChatModelListener;
import dev.langchain4j.model.chat.listener.ChatModelRequestContext;
import dev.langchain4j.model.chat.listener.ChatModelResponseContext;
import dev.langchain4j.model.chat.request.ChatRequestParameters;
import dev.langchain4j.model.chat.request.ResponseFormat;
import dev.langchain4j.model.chat.request.ResponseFormatType;
import dev.langchain4j.model.chat.request.json.JsonObjectSchema;
import dev.langchain4j.model.chat.request.json.JsonSchema;
import dev.langchain4j.model.openai.OpenAiChatRequestParameters;
import dev.langchain4j.model.openai.OpenAiStreamingChatModel;
import dev.langchain4j.service.AiServices;
import dev.langchain4j.service.TokenStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What an application hears of a turn, and what it may set for one. */
class ListeningTest extends ChatTestBase {
  private static final ThreadLocal<String> TENANT = new ThreadLocal<>();
  private static final Script CALL =
      script()
          .usage(3, 1)
          .reasoning("Hm")
          .text("Wait")
          .toolCall("a", "f", "{\"n\":", "1}")
          .toolCall("b", "broken", "{}");

  interface Tuned {
    TokenStream chat(
        @dev.langchain4j.service.UserMessage String question, ChatRequestParameters parameters);
  }

  private final List<String> heard = new CopyOnWriteArrayList<>();

  private LangChain4jAgent.Service service() {
    return AgentKind.service(
        Client.OPENAI.model(chat.model),
        options ->
            options
                .tools(chat.tools)
                .contentRetriever(
                    query -> List.of(dev.langchain4j.rag.content.Content.from("A page"))));
  }

  private void use(UnaryOperator<TokenStream> handlers) {
    chat.use(
        LangChain4jAgent.of(
            (memory, question) -> handlers.apply(service().chat(memory, question))));
  }

  private TokenStream withEveryHandler(TokenStream stream, CompletableFuture<Void> ended) {
    return stream
        .onRetrieved(found -> heard.add("retrieved " + found.size()))
        .onPartialThinking(thinking -> heard.add("thinking " + thinking.text()))
        .onPartialResponse(text -> heard.add("text " + text))
        .onPartialToolCall(piece -> heard.add("piece " + piece.partialArguments()))
        .onIntermediateResponse(round -> heard.add("round " + round.aiMessage()))
        .beforeToolExecution(call -> heard.add("before " + call.request()))
        .onToolExecuted(done -> heard.add("after " + done.result() + done.hasFailed()))
        .onCompleteResponse(
            answer -> {
              heard.add("complete " + answer.aiMessage() + answer.tokenUsage());
              ended.complete(null);
            })
        .onError(ended::completeExceptionally);
  }

  @Test
  void theCallersHandlersHearWhatTheyDoWithoutUs() {
    chat.model.enqueue(CALL, DONE.usage(9, 2));
    CompletableFuture<Void> ended = new CompletableFuture<>();
    withEveryHandler(
            service().chat(MessageWindowChatMemory.withMaxMessages(9), UserMessage.from("Hi")),
            ended)
        .start();
    Chat.await(ended);
    List<String> plain = List.copyOf(heard);
    heard.clear();

    use(stream -> withEveryHandler(stream, new CompletableFuture<>()));
    assertThat(chat.ask(CALL, DONE.usage(9, 2))).isEqualTo(RunStatus.COMPLETE);
    assertThat(heard).hasSizeGreaterThan(10).isEqualTo(plain);
    assertThat(chat.lines()).endsWith("tool a: 10", "error b: The tool failed.", "assistant: Done");
  }

  @Test
  void theCallerHearsOfAFailureOnceAndIgnoringItDoesNotHideItFromReaders() {
    use(stream -> stream.onError(failure -> heard.add(failure.getMessage())));
    assertThat(chat.ask(Script.httpError(401, "Bad key"))).isEqualTo(RunStatus.ERROR);
    assertThat(heard).singleElement().asString().contains("Bad key");

    use(TokenStream::ignoreErrors);
    assertThat(chat.ask(Script.httpError(401, "Bad key"))).isEqualTo(RunStatus.ERROR);
  }

  @Test
  void aHandlerThatThrowsAtTheEndDoesNotCostTheAnswer() {
    use(
        stream ->
            stream
                .onCompleteResponse(
                    answer -> {
                      throw new IllegalStateException("No billing");
                    })
                .onError(failure -> heard.add(failure.getMessage())));

    assertThat(chat.ask(DONE)).isEqualTo(RunStatus.COMPLETE);
    assertThat(heard).containsExactly("No billing");
  }

  @Test
  void aHandlerThatCancelsEndsTheRunWithWhatWasSaid() {
    use(
        stream ->
            stream.onPartialResponseWithContext(
                (text, context) -> context.streamingHandle().cancel()));

    assertThat(chat.ask(script().text("One").gate(new CompletableFuture<>())))
        .isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lines()).endsWith("assistant: One");
  }

  @Test
  void aStreamThatWasStartedIsRefused() {
    use(
        stream -> {
          stream.ignoreErrors().start();
          return stream;
        });
    assertThat(Chat.await(chat.send(DONE).result()).error())
        .hasMessageContaining("without calling start()");
  }

  @ParameterizedTest
  @EnumSource
  void modelListenersAndATurnsParametersApplyInEveryRound(AgentKind kind) {
    ChatModelListener listener =
        new ChatModelListener() {
          @Override
          public void onRequest(ChatModelRequestContext context) {
            heard.add("request " + context.chatRequest().temperature());
          }

          @Override
          public void onResponse(ChatModelResponseContext context) {
            heard.add("response");
          }
        };
    StreamingChatModel model = heardBy(listener);
    JsonSchema schema =
        JsonSchema.builder()
            .name("Total")
            .rootElement(JsonObjectSchema.builder().addIntegerProperty("sum").build())
            .build();
    Function<TurnContext, ChatRequestParameters> parameters =
        turn ->
            OpenAiChatRequestParameters.builder()
                .temperature(0.25)
                .user(turn.clientId().orElseThrow())
                .responseFormat(
                    ResponseFormat.builder()
                        .type(ResponseFormatType.JSON)
                        .jsonSchema(schema)
                        .build())
                .build();
    chat.use(
        kind == AgentKind.MODEL
            ? LangChain4jAgent.builder(model)
                .tools(chat.tools)
                .parametersForTurn(parameters)
                .build()
            : LangChain4jAgent.builder(
                    (memory, question, turn) ->
                        AiServices.builder(Tuned.class)
                            .streamingChatModel(model)
                            .tools(chat.tools)
                            .chatMemory(memory)
                            .build()
                            .chat(question.singleText(), parameters.apply(turn)))
                .build());
    chat.ask(script().toolCall("a", "now", "{}"), script().text("{\"sum\": ", "3}"));

    assertThat(heard).containsExactly("request 0.25", "response", "request 0.25", "response");
    assertThat(chat.lastAnswer().text()).isEqualTo("{\"sum\": 3}");
    assertThat(chat.model.exchanges())
        .hasSize(2)
        .allSatisfy(
            exchange -> {
              JsonNode body = exchange.request().body();
              assertThat(body.path("user").asText()).isEqualTo("alice");
              assertThat(body.at("/response_format/json_schema/name").asText()).isEqualTo("Total");
              assertThat(body.path("tools").findValuesAsText("name")).contains("now");
            });
  }

  @ParameterizedTest
  @EnumSource
  void modelListenersHaveTheInvocationsContextToTheEnd(AgentKind kind) {
    chat.context =
        task ->
            () -> {
              String outer = TENANT.get();
              TENANT.set("acme");
              try {
                task.run();
              } finally {
                TENANT.set(outer);
              }
            };
    ChatModelListener billing =
        new ChatModelListener() {
          @Override
          public void onResponse(ChatModelResponseContext context) {
            heard.add("response for " + TENANT.get());
          }

          @Override
          public void onError(ChatModelErrorContext context) {
            heard.add("error for " + TENANT.get());
          }
        };
    chat.use(kind.agent(heardBy(billing), chat.tools, options -> {}));
    chat.ask(script().toolCall("a", "now", "{}"), Script.httpError(401, "Bad key"));

    assertThat(heard).containsExactly("response for acme", "error for acme");
  }

  private StreamingChatModel heardBy(ChatModelListener listener) {
    return OpenAiStreamingChatModel.builder()
        .baseUrl(chat.model.baseUrl())
        .apiKey("test")
        .modelName("scripted")
        .temperature(1.0)
        .listeners(List.of(listener))
        .build();
  }
}
