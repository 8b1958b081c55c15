package dev.aitransport.ably.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.aitransport.spi.TransportException;
import io.ably.lib.types.AblyException;
import io.ably.lib.types.ErrorInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AblyErrorsTest {
  @ParameterizedTest
  @CsvSource({
    "400,93002,93002,false,channel rule",
    "401,40160,40160,false,message-update-own",
    "401,40166,40166,false,Set a client id",
    "401,40101,40101,false,API key",
    "401,40142,40142,false,token callback",
    "413,40009,40009,false,maxMessageSize",
    "429,42913,42913,true,channelRate",
    "429,42921,42921,false,connectionRate",
    "503,80003,80003,true,network",
    "502,0,50200,true,network",
    "408,40800,50003,true,network",
    "50000,500,50000,true,network",
    "0,0,50000,true,network",
    "200,10000,104004,false,client is closed"
  })
  void keepsAblysCodeAndSaysWhatToDo(
      int status, int code, int expected, boolean retryable, String advice) {
    TransportException failure = AblyErrors.of(new ErrorInfo("because", status, code));

    assertThat(failure.code()).isEqualTo(expected);
    assertThat(failure.isRetryable()).isEqualTo(retryable);
    assertThat(failure).hasMessageContaining(advice);
  }

  @Test
  void credentialsAndLineBreaksInAblysTextAreNotPassedOn() {
    String text = "wsUri = ws://127.0.0.1/?key=a.b%3Ahush&v=4&accessToken=hush\nnext";

    TransportException failure =
        AblyErrors.of(AblyException.fromErrorInfo(new ErrorInfo(text, 500, 50000)));

    assertThat(failure).hasNoCause().hasMessageContaining("v=4");
    assertThat(failure.getMessage()).doesNotContain("hush", "\n");
  }
}
