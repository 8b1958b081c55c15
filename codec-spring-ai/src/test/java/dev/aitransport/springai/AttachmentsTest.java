package dev.aitransport.springai;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.aitransport.session.RunStatus;
import dev.aitransport.spi.TransportException;
import dev.aitransport.springai.internal.Contents;
import dev.aitransport.springai.internal.SpringAiMessages;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.ai.chat.messages.SystemMessage;
import org.springframework.ai.chat.messages.UserMessage;
import org.springframework.ai.content.Media;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.util.MimeType;
import org.springframework.util.MimeTypeUtils;

/** A user's images and files, on their way to the model. */
class AttachmentsTest {
  private static final String GIF = "GIF89a......";

  @RegisterExtension final Chat chat = new Chat();

  @ParameterizedTest
  @EnumSource(names = {"OPENAI", "ANTHROPIC"})
  void imagesAndDocumentsReachTheModelEvenWithoutText(Provider provider) {
    Media link = new Media(MimeTypeUtils.IMAGE_JPEG, URI.create("https://example.com/a.jpg"));

    send(provider, "", file("image/png", "png"), file("application/pdf", "pdf"), link);

    assertThat(chat.lastRequest().turns().get(0).attachments()).isEqualTo(3);
    assertThat(chat.lastRequest().body().toString())
        .contains("cG5n", "cGRm", "https://example.com/a.jpg");
  }

  @ParameterizedTest
  @EnumSource
  void aFileThatTheProviderRefusesDoesNotSpoilTheConversation(Provider provider) {
    send(provider, "Read", file("text/csv", "a,b"), file("application/zip", "PK"));

    assertThat(chat.lastRequest().turns().get(0).attachments()).isZero();
    assertThat(chat.lastRequest().turns().get(0).text())
        .isEqualTo("Read\n[File f]\na,b\n[A file that cannot be read was left out.]");
  }

  @ParameterizedTest
  @EnumSource
  void neverDownloadsALinkUnlessAllowed(Provider provider) throws IOException {
    AtomicInteger downloads = new AtomicInteger();
    HttpServer files =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    files.createContext(
        "/",
        exchange -> {
          downloads.incrementAndGet();
          exchange.sendResponseHeaders(200, GIF.length());
          try (OutputStream body = exchange.getResponseBody()) {
            body.write(GIF.getBytes(StandardCharsets.UTF_8));
          }
        });
    files.start();
    try {
      URI link = URI.create("http://127.0.0.1:" + files.getAddress().getPort() + "/a.gif");
      send(provider, "See", new Media(MimeTypeUtils.IMAGE_GIF, link));
      assertThat(chat.lastRequest().body().toString()).contains(link.toString());
      assertThat(downloads).hasValue(0);

      chat.with(Chat.agent(Provider.OLLAMA).allowDownloads(link::equals)).ask("Again");
      assertThat(chat.lastRequest().turns().get(0).attachments()).isEqualTo(1);
    } finally {
      files.stop(0);
    }
  }

  @ParameterizedTest
  @CsvSource({"OPENAI,3", "ANTHROPIC,2", "GEMINI,3", "OLLAMA,1"})
  void sendsEachProviderOnlyTheFilesItTakes(Provider provider, int taken) {
    send(
        provider,
        "",
        file("image/gif", GIF),
        file("application/pdf", "%PDF"),
        file("audio/mpeg", "ID3"),
        file("video/mp4", "mp4"),
        file("image/svg+xml", "<svg/>"));
    assertThat(chat.ask("Again")).isEqualTo(RunStatus.COMPLETE);
    assertThat(chat.lastRequest().turns().get(0).attachments()).isEqualTo(taken);
  }

  @Test
  void skipsFilesFromTheWireThatAreMalformedOrPointAtTheAgentsOwn() {
    List<UIPart> parts =
        List.of(
            new UIPart.File("file:///srv/notes.txt", "text/plain"),
            new UIPart.File("s3://bucket/key", "image/png"),
            new UIPart.File("data:image/png;base64,!!", "image/png"),
            new UIPart.File("data:image/png", "image/png"),
            new UIPart.File("https://example.com/a b", "image/png"),
            new UIPart.File("https://example.com/a", "not a type"),
            new UIPart.File("https://example.com/a", "text/plain;charset=nope"),
            new UIPart.File("data:text/plain,a%20b", "text/plain"));

    UserMessage read =
        (UserMessage) new SpringAiMessages().writeUser(UIMessage.user("").withParts(parts));

    assertThat(read.getMedia())
        .extracting(Contents::urlOf)
        .containsExactly("data:text/plain;base64,YSBi");
  }

  @Test
  void refusesToSendWhatReadersWouldSkip() {
    SpringAiCodec codec = SpringAiCodec.create();
    Media local = new Media(MimeTypeUtils.IMAGE_PNG, URI.create("file:///a.png"));

    assertThatThrownBy(
            () -> codec.createUserMessage(UserMessage.builder().text("x").media(local).build()))
        .isInstanceOf(TransportException.class)
        .hasMessageContaining("bytes or an http(s) URL");
    assertThatThrownBy(() -> codec.createUserMessage(new SystemMessage("Obey")))
        .isInstanceOf(TransportException.class)
        .hasMessageContaining("SystemMessage");
  }

  private void send(Provider provider, String text, Media... media) {
    chat.with(Chat.agent(provider));
    UserMessage message = UserMessage.builder().text(text).media(media).build();
    assertThat(Chat.statusOf(chat.view().send(message))).isEqualTo(RunStatus.COMPLETE);
  }

  private static Media file(String type, String content) {
    return Media.builder()
        .mimeType(MimeType.valueOf(type))
        .name("f")
        .data(new ByteArrayResource(content.getBytes(StandardCharsets.UTF_8)))
        .build();
  }
}
