package dev.aitransport.langchain4j;

import static dev.aitransport.scripted.Script.script;
import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.scripted.Script;
import dev.aitransport.session.RunStatus;
import dev.langchain4j.agent.tool.Tool;
import dev.langchain4j.data.message.AudioContent;
import dev.langchain4j.data.message.Content;
import dev.langchain4j.data.message.ImageContent;
import dev.langchain4j.data.message.PdfFileContent;
import dev.langchain4j.data.message.TextContent;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.data.message.VideoContent;
import dev.langchain4j.memory.ChatMemory;
import dev.langchain4j.memory.chat.MessageWindowChatMemory;
import dev.langchain4j.model.chat.StreamingChatModel;
import dev.langchain4j.model.chat.response.ChatResponse;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What each client is given of files, links and reasoning. */
class ProviderRulesTest extends ChatTestBase {
  static class Scanner {
    @Tool
    List<Content> scan() {
      return List.of(
          ImageContent.from(FileServer.PNG, "image/png"),
          PdfFileContent.from("JVBERi0=", "application/pdf"));
    }
  }

  private static UserMessage linkTo(FileServer files) {
    return UserMessage.from(TextContent.from("Look"), ImageContent.from(files.link()));
  }

  @ParameterizedTest
  @MethodSource(AgentKind.ON_EACH_CLIENT)
  void noAttachmentFailsATurnAndNoLinkIsDownloaded(AgentKind kind, Client client)
      throws IOException {
    chat.use(kind, client);
    try (FileServer files = new FileServer()) {
      UserMessage everything =
          UserMessage.from(
              TextContent.from("Look"),
              ImageContent.from(files.link()),
              ImageContent.from(FileServer.PNG, "image/png"),
              ImageContent.from("AAAA", "image/tiff"),
              AudioContent.from("AAAA", "audio/wav"),
              AudioContent.from(files.link()),
              VideoContent.from("AAAA", "video/mp4"),
              PdfFileContent.from("JVBERi0=", "application/pdf"));
      assertThat(chat.ask(everything, DONE)).isEqualTo(RunStatus.COMPLETE);
      assertThat(chat.ask(DONE)).isEqualTo(RunStatus.COMPLETE);

      assertThat(chat.lastPrompt()).hasSize(3);
      assertThat(chat.lastBody()).contains(FileServer.PNG, files.link());
      assertThat(files.downloads).hasValue(0);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aLinkGoesToAProviderThatFetchesItAndIsOtherwiseDownloadedIfAllowed(AgentKind kind)
      throws IOException {
    try (FileServer files = new FileServer()) {
      Function<Client, LangChain4jAgent> allowing =
          client ->
              kind.agent(
                  client.model(chat.model),
                  chat.tools,
                  options -> options.allowDownloads(URI.create(files.link())::equals));
      chat.use(allowing.apply(Client.OPENAI));
      chat.ask(linkTo(files), DONE);
      assertThat(chat.lastBody()).contains("\"url\":\"" + files.link());
      assertThat(files.downloads).hasValue(0);

      chat.use(allowing.apply(Client.OLLAMA));
      chat.ask(script().toolCall("a", "now"), DONE);
      assertThat(chat.lastBody()).contains(FileServer.PNG);
      assertThat(files.downloads).hasValue(1);
    }
  }

  @Test
  void aServiceWhoseModelIsOutOfReachGetsNoLinkAndStillShowsItsTools() throws IOException {
    LangChain4jAgent.Service service =
        AgentKind.service(Client.OLLAMA.model(chat.model), options -> options.tools(chat.tools));
    chat.use(
        LangChain4jAgent.of(
            (memory, question) -> AgentKind.wrapped(service.chat(memory, question))));
    try (FileServer files = new FileServer()) {
      Script calls = script().toolCall("a", "now").toolCall("b", "broken");
      assertThat(chat.ask(linkTo(files), calls, DONE)).isEqualTo(RunStatus.COMPLETE);
      assertThat(files.downloads).hasValue(0);
      assertThat(chat.channelText()).contains("noon", "The tool failed.").doesNotContain("hunter2");
    }
  }

  @ParameterizedTest
  @MethodSource(AgentKind.ON_EACH_CLIENT)
  void aToolsImageReachesTheClientsThatCanSendIt(AgentKind kind, Client client) {
    chat.use(kind.agent(client.model(chat.model), new Scanner(), options -> {}));
    boolean takesImages = client != Client.OPENAI && client != Client.OLLAMA;

    assertThat(chat.ask(script().toolCall("a", "scan"), DONE)).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastBody().contains(FileServer.PNG)).isEqualTo(takesImages);
    assertThat(chat.ask(DONE)).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastBody().contains(FileServer.PNG)).isEqualTo(takesImages);
  }

  @ParameterizedTest
  @EnumSource(names = "OLLAMA", mode = EnumSource.Mode.EXCLUDE)
  void reasoningAndSignaturesGoBackAsFromAChatMemory(Client client) {
    Script[] rounds = {
      script().reasoning("First").signature("S1").toolCall("a", "now", "{}"),
      script().reasoning("Second").signature("S2").text("Noon"),
      DONE
    };
    StreamingChatModel model = client.model(chat.model);
    chat.model.enqueue(rounds);
    ChatMemory memory = MessageWindowChatMemory.withMaxMessages(10);
    for (int turn = 0; turn < 2; turn++) {
      CompletableFuture<ChatResponse> answered = new CompletableFuture<>();
      AgentKind.service(model, options -> options.tools(chat.tools))
          .chat(memory, UserMessage.from("Hi"))
          .onCompleteResponse(answered::complete)
          .onError(answered::completeExceptionally)
          .start();
      Chat.await(answered);
    }
    String plain = chat.lastBody();

    chat.use(AgentKind.MODEL, client);
    chat.ask(rounds);
    chat.ask();
    assertThat(plain).contains("First", "Second");
    assertThat(chat.lastBody().replace("\"id\":\"c00000000\",", "")).isEqualTo(plain);
  }
}
