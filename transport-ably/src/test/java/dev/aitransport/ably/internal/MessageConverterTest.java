package dev.aitransport.ably.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import dev.aitransport.spi.WireMessage;
import io.ably.lib.types.Message;
import io.ably.lib.util.Serialisation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MessageConverterTest {
  @ParameterizedTest
  @CsvSource({
    "0,s1,CREATE,CREATE",
    "1,s2,UPDATE,UPDATE",
    "2,s2,DELETE,DELETE",
    "3,s1,,",
    "4,s1,,",
    "5,s2,APPEND,UPDATE",
    "null,s1,CREATE,CREATE"
  })
  void mapsEachActionLiveAndInHistory(
      String action, String version, WireMessage.Action live, WireMessage.Action stored) {
    String json = "{serial:s1,action:%s,version:{serial:%s}}".formatted(action, version);

    assertThat(actionOf(MessageConverter.of(Serialisation.gson.fromJson(json, Message.class))))
        .isEqualTo(live);
    assertThat(actionOf(stored(json))).isEqualTo(stored);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "data:'{',encoding:json",
        "data:'AAAA',encoding:'utf-8/cipher+aes-256-cbc/base64'",
        "data:'AAAA',encoding:'json/base64'",
        "data:x,encoding:unknown"
      })
  void dataThatCannotBeDecodedIsMissing(String members) {
    assertThat(stored("{serial:s1," + members + "}").data().isMissingNode()).isTrue();
  }

  @Test
  void dataNestedTooDeeplyIsMissing() {
    String deep = "[".repeat(2000) + "]".repeat(2000);

    assertThat(stored("{serial:s1,encoding:json,data:'" + deep + "'}").data().isMissingNode())
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "7", "{}", "{serial:s1,extras:7}", "{serial:s1,timestamp:{}}"})
  void aMalformedItemOfHistoryIsSkipped(String json) {
    assertThat(stored(json)).isNull();
  }

  private static WireMessage stored(String json) {
    return MessageConverter.ofStored(JsonParser.parseString(json));
  }

  private static WireMessage.Action actionOf(WireMessage message) {
    return message == null ? null : message.action();
  }
}
