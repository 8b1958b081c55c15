package dev.aitransport.kit;

import static dev.aitransport.kit.Plain.calls;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.vercel.UIPart;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(30)
class FilesTest {
  private static final String PNG = "iVBORw0KGgo=";
  private static final String LEFT_OUT = "user: [A file that cannot be read was left out.]";

  @AutoClose private final Conversation chat = new Conversation();
  private final List<String> fetched = new CopyOnWriteArrayList<>();
  private final HttpServer files =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private final String root = "http://127.0.0.1:" + files.getAddress().getPort();

  FilesTest() throws IOException {
    files.createContext(
        "/",
        exchange -> {
          String path = exchange.getRequestURI().getPath();
          fetched.add(path);
          exchange.getResponseHeaders().add("Location", "/private");
          exchange.sendResponseHeaders(
              path.equals("/moved") ? 302 : path.equals("/gone") ? 403 : 200, 0);
          exchange
              .getResponseBody()
              .write(path.equals("/huge") ? new byte[21 << 20] : Base64.getDecoder().decode(PNG));
          exchange.close();
        });
    files.start();
  }

  @AfterEach
  void stop() {
    files.stop(0);
  }

  @Test
  void noLinkIsFetchedByDefault() {
    for (Provider provider :
        List.of(Provider.OLLAMA, Provider.OTHER, Provider.OPENAI.withoutLinksTo("image/*"))) {
      chat.provider = provider;
      chat.send(new UIPart.File(root + "/cat", "image/png"));

      assertThat(chat.lastPrompt())
          .endsWith("user: [A linked file was not opened: " + root + "/cat]");
    }
    assertThat(fetched).isEmpty();
  }

  @Test
  void aLinkThatTheProviderFetchesIsPassedOn() {
    chat.provider = Provider.OPENAI;
    chat.options.allowDownloads(link -> true);
    chat.send(new UIPart.File(root + "/cat", "image/*"));

    assertThat(chat.lastPrompt()).containsExactly("user: <" + root + "/cat>");
    assertThat(fetched).isEmpty();
  }

  @Test
  void anAllowedLinkIsFetchedOnceForAReply() {
    chat.provider = Provider.OLLAMA;
    chat.options.allowDownloads(link -> true);
    chat.tools.put("f", call -> "1");
    chat.modelWill(calls("f", "{}"));
    chat.send(new UIPart.File(root + "/moved", "image/*"));

    assertThat(chat.lastPrompt())
        .hasSize(3)
        .startsWith("user: <data:image/png;base64," + PNG + ">");
    assertThat(fetched).containsExactly("/moved", "/private");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/moved", "/gone", "/huge"})
  void aLinkThatLeadsElsewhereOrGivesNoFileBecomesANote(String path) {
    chat.provider = Provider.OLLAMA;
    chat.options.allowDownloads(link -> !link.getPath().equals("/private"));

    assertThat(chat.send(new UIPart.File(root + path, "image/png")).status())
        .isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastPrompt().get(0)).contains("was not opened");
    assertThat(fetched).containsExactly(path);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          image/jpeg | data:image/jpeg;base64,iVBORw0KGgo= | user: <data:image/png;base64,iVBORw0KGgo=>
          audio/mpeg | data:audio/mpeg;base64,AAAA         | user: <data:audio/mp3;base64,AAAA>
          image/png  | data:image/png;base64,!!!           |
          image/png  | data:image/png;base64,              |
          image/tiff | data:image/tiff;base64,AAAA         |
          video/mp4  | data:video/mp4;base64,AAAA          |
          """)
  void aFileIsSentInAFormThatTheProviderTakesOrNotAtAll(String type, String url, String expected) {
    chat.provider = Provider.OPENAI;
    chat.send(new UIPart.File(url, type));

    assertThat(chat.lastPrompt()).containsExactly(expected == null ? LEFT_OUT : expected);
  }

  @Test
  void aLinkThatHasExpiredFailsNoLaterTurn() {
    chat.provider = Provider.OPENAI;
    chat.send(new UIPart.File(root + "/cat", "image/png"));

    RunInfo run = chat.ask("Thanks", new Conversation.HttpFailure(400, "Error while downloading"));

    assertThat(run.status()).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastPrompt())
        .containsExactly(
            "user: [A file that is no longer available was left out.]",
            "agent: ok",
            "user: Thanks");
  }

  @Test
  void aFileThatIsRefusedAtOnceFailsItsOwnTurnOnly() {
    chat.modelWill(new Conversation.HttpFailure(400, "Bad image"));

    assertThat(chat.send(new UIPart.File("data:image/png;base64,AAAA", "image/png")).status())
        .isEqualTo(RunStatus.ERROR);
    chat.ask("Next");

    assertThat(chat.prompts).hasSize(2);
    assertThat(chat.lastPrompt()).containsExactly("user: Next");
  }

  @Test
  void mediaInAResultReachesOnlyAProviderThatTakesIt() {
    String image = "data:image/png;base64," + PNG;
    chat.tools.put(
        "look",
        call ->
            ToolResult.outputOf(
                    List.of(new UIPart.Text("See"), new UIPart.File(image, "image/png")))
                .toString());
    chat.provider = Provider.ANTHROPIC;
    chat.ask("Look", calls("look", "{}"));
    assertThat(chat.lastPrompt()).contains("result: See <" + image + ">");

    chat.provider = Provider.OPENAI;
    chat.ask("Again");
    assertThat(chat.lastPrompt())
        .contains("result: See\n[A file that cannot be read was left out.]");
  }
}
