package dev.aitransport.springai.internal;

import java.io.IOException;
import java.util.function.UnaryOperator;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import okhttp3.ResponseBody;
import okio.Buffer;
import okio.BufferedSource;
import okio.ForwardingSource;
import okio.Okio;
import org.jspecify.annotations.Nullable;

/** Taps OkHttp, which Gemini's client uses, and in Spring AI 2 OpenAI's and Anthropic's. */
record OkHttpTap(HttpTap tap) implements Interceptor {
  /** The new client shares its connections and threads with the given one. */
  static Object into(Object client, HttpTap tap) {
    return ((OkHttpClient) client).newBuilder().addInterceptor(new OkHttpTap(tap)).build();
  }

  @Override
  public Response intercept(Chain chain) throws IOException {
    tap.onClose(chain.call()::cancel);
    Request request = chain.request();
    // Bedrock signs the request's body, and does not answer in lines.
    if (request.header("X-Amz-Date") != null) {
      return chain.proceed(request);
    }
    Response response = chain.proceed(repaired(request));
    ResponseBody body = response.body();
    if (body == null || !response.isSuccessful()) {
      return response;
    }
    BufferedSource lines = Okio.buffer(new TappedSource(body.source(), tap));
    return response.newBuilder().body(ResponseBody.create(lines, body.contentType(), -1)).build();
  }

  private Request repaired(Request request) throws IOException {
    RequestBody body = request.body();
    UnaryOperator<String> repair = tap.requestRepair();
    if (body == null || repair == null) {
      return request;
    }
    Buffer original = new Buffer();
    body.writeTo(original);
    Buffer repaired = new Buffer().writeUtf8(repair.apply(original.readUtf8()));
    return request
        .newBuilder()
        .method(request.method(), RequestBody.create(repaired.readByteArray(), body.contentType()))
        .build();
  }

  private static final class TappedSource extends ForwardingSource {
    private final BufferedSource socket;
    private final HttpTap tap;
    private final ResponseLines lines;
    private final Buffer ready = new Buffer();
    private boolean ended;

    TappedSource(BufferedSource socket, HttpTap tap) {
      super(socket);
      this.socket = socket;
      this.tap = tap;
      this.lines = tap.startResponse();
    }

    @Override
    public long read(Buffer sink, long count) throws IOException {
      while (ready.size() == 0 && !ended) {
        String line = nextLine();
        ended = line == null;
        ready.writeUtf8(line == null ? lines.end() : lines.read(line));
      }
      return ready.read(sink, count);
    }

    private @Nullable String nextLine() throws IOException {
      try {
        return socket.readUtf8Line();
      } catch (IOException broken) {
        if (tap.needsNoMore()) {
          return null;
        }
        throw broken;
      }
    }
  }
}
