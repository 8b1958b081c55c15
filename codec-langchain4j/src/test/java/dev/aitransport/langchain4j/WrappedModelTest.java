package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.scripted.Exchange;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.langchain4j.http.client.HttpClient;
import dev.langchain4j.http.client.HttpClientBuilder;
import dev.langchain4j.http.client.HttpClientBuilderLoader;
import dev.langchain4j.http.client.HttpRequest;
import dev.langchain4j.http.client.SuccessfulHttpResponse;
import dev.langchain4j.http.client.sse.ServerSentEventListener;
import dev.langchain4j.http.client.sse.ServerSentEventParser;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.request.ChatRequest;
import dev.langchain4j.model.chat.response.ChatModelStreamingEvent;
import dev.langchain4j.model.chat.response.ChatResponse;
import dev.langchain4j.model.chat.response.StreamingChatResponseHandler;
import dev.langchain4j.model.ollama.OllamaStreamingChatModel;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Models and HTTP clients that the application has wrapped or goes on using. */
class WrappedModelTest extends ChatTestBase {
  /** Hears only how a stream ends. */
  private record Ends(Consumer<ChatResponse> completed, Consumer<Throwable> failed)
      implements StreamingChatResponseHandler {
    @Override
    public void onCompleteResponse(ChatResponse response) {
      completed.accept(response);
    }

    @Override
    public void onError(Throwable failure) {
      failed.accept(failure);
    }
  }

  private record Failover(List<StreamingChatModel> models) implements StreamingChatModel {
    @Override
    public void doChat(ChatRequest request, StreamingChatResponseHandler handler) {
      Runnable second = () -> models.get(1).chat(request, handler);
      models
          .get(0)
          .chat(
              request,
              new Ends(handler::onCompleteResponse, failure -> new Thread(second).start()));
    }
  }

  private record PublisherOnly(StreamingChatModel model) implements StreamingChatModel {
    @Override
    public Flow.Publisher<ChatModelStreamingEvent> doChat(ChatRequest request) {
      return model.chat(request);
    }
  }

  private record WithoutPublisher(HttpClient http) implements HttpClient {
    @Override
    public SuccessfulHttpResponse execute(HttpRequest request) {
      return http.execute(request);
    }

    @Override
    public void execute(
        HttpRequest request, ServerSentEventParser parser, ServerSentEventListener listener) {
      http.execute(request, parser, listener);
    }
  }

  @Test
  void aWrapperHearsOfAStreamThatBrokeOffAndMayAskAnotherModel() {
    List<StreamingChatModel> both =
        List.of(Client.OLLAMA.model(chat.model), Client.OPENAI.model(chat.model));
    chat.use(LangChain4jAgent.builder(new Failover(both)).build());
    assertThat(chat.ask(script().text("so far").cutShort(), DONE)).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastAnswer().text()).isEqualTo("Done");
  }

  @Test
  void aWrapperThatHasOnlyAPublisherIsCalledByIt() {
    chat.use(LangChain4jAgent.builder(new PublisherOnly(Client.OPENAI.model(chat.model))).build());
    assertThat(chat.ask(DONE)).isEqualTo(RunStatus.COMPLETE);
  }

  @Test
  void anHttpClientWithoutAPublisherIsWatchedToo() throws Exception {
    HttpClientBuilder jdk = HttpClientBuilderLoader.loadHttpClientBuilder();
    HttpClientBuilder blocking =
        (HttpClientBuilder)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {HttpClientBuilder.class},
                (proxy, method, arguments) ->
                    method.getName().equals("build")
                        ? new WithoutPublisher(jdk.build())
                        : arguments == null ? null : proxy);
    StreamingChatModel model =
        OllamaStreamingChatModel.builder()
            .httpClientBuilder(blocking)
            .baseUrl(chat.model.rootUrl())
            .modelName("scripted")
            .build();
    chat.use(LangChain4jAgent.builder(model).build());
    assertThat(chat.ask(script().text("so far").cutShort())).isEqualTo(RunStatus.ERROR);

    Send<?> send = chat.send(script().text("1").gate(new CompletableFuture<>()));
    chat.awaitLine("assistant: 1");
    Chat.await(send.cancel());
    assertThat(Chat.await(chat.model.awaitExchange(1).ending()))
        .isEqualTo(Exchange.Ending.CLIENT_CLOSED);
  }

  @Test
  void theApplicationsOwnCallsOfTheModelAreAsBefore() {
    StreamingChatModel model = Client.OPENAI.model(chat.model);
    chat.use(LangChain4jAgent.builder(model).build());
    chat.ask(DONE);

    chat.model.enqueue(script().text("so far").cutShort());
    CompletableFuture<ChatResponse> own = new CompletableFuture<>();
    model.chat("Hi", new Ends(own::complete, own::completeExceptionally));
    assertThat(Chat.await(own).aiMessage().text()).isEqualTo("so far");
  }
}
