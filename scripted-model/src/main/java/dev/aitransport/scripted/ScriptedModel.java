package dev.aitransport.scripted;

import dev.aitransport.scripted.ModelRequest.Protocol;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/**
 * A model endpoint on 127.0.0.1 that streams as OpenAI (chat completions and Responses), Anthropic,
 * Gemini and Ollama do. A request's path picks the {@linkplain ModelRequest.Protocol protocol}.
 *
 * <p>Each request plays the next {@linkplain #enqueue enqueued} script. With none left, it gets the
 * built-in answer, which depends only on the request:
 *
 * <table>
 *   <caption>What the last user message triggers</caption>
 *   <tr><td>{@code echo TEXT}<td>exactly {@code TEXT}
 *   <tr><td>{@code think}<td>reasoning before the answer
 *   <tr><td>{@code weather in X}, {@code book X}, {@code where am I} or {@code location}
 *       <td>calls to those tools if they are offered, then an answer from their results
 *   <tr><td>{@code long} or {@code story}<td>a long answer
 *   <tr><td>{@code fail}<td>a connection that breaks mid-answer
 *   <tr><td>anything else<td>a short answer that quotes the question
 * </table>
 *
 * <p>A prompt that its provider refuses is refused with status 400, and uses up no script.
 */
public final class ScriptedModel implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(ScriptedModel.class.getName());
  private static final int REMEMBERED_EXCHANGES = 1000;
  private static final int BACKLOG = 512;
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final ServerSocket listener;
  private final ExecutorService threads = Executors.newCachedThreadPool(ScriptedModel::daemon);
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final Queue<Script> scripts = new ConcurrentLinkedQueue<>();
  private final List<Exchange> exchanges = new ArrayList<>();
  private volatile Function<ModelRequest, Script> responder;
  private volatile boolean alternatingTurns;

  private ScriptedModel(ServerSocket listener, Duration tokenGap) {
    this.listener = listener;
    this.responder = request -> BuiltInAnswers.to(request).paced(tokenGap);
  }

  /** Starts an endpoint on a free port whose built-in answers come at full speed. */
  public static ScriptedModel start() {
    return start(0);
  }

  /** Starts an endpoint whose built-in answers come at this rate; 0 means full speed. */
  public static ScriptedModel start(int tokensPerSecond) {
    if (tokensPerSecond < 0) {
      throw new IllegalArgumentException("The token rate must be 0 or more: " + tokensPerSecond);
    }
    Duration gap =
        tokensPerSecond == 0 ? Duration.ZERO : Duration.ofSeconds(1).dividedBy(tokensPerSecond);
    try {
      InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
      ScriptedModel model = new ScriptedModel(new ServerSocket(0, BACKLOG, loopback), gap);
      model.threads.execute(model::acceptConnections);
      return model;
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot listen on 127.0.0.1", e);
    }
  }

  /** The address without a path, for clients that add {@code /v1} or {@code /api} themselves. */
  public String rootUrl() {
    return "http://127.0.0.1:" + listener.getLocalPort();
  }

  /** The base URL, ending in {@code /v1}. It serves every protocol. */
  public String baseUrl() {
    return rootUrl() + "/v1";
  }

  /** Adds scripts for the next requests, one each. */
  public void enqueue(Script... next) {
    scripts.addAll(List.of(next));
  }

  /** Replaces the built-in answers. */
  public void respondWith(Function<ModelRequest, Script> responder) {
    this.responder = responder;
  }

  /**
   * From now on also refuses, in every protocol, what the chat templates of Mistral and Gemma
   * models refuse. User messages and assistant messages without tool calls must alternate, starting
   * with a user message, and no user message may directly follow a tool result. Off by default.
   *
   * @return this endpoint
   */
  public ScriptedModel requireAlternatingTurns() {
    alternatingTurns = true;
    return this;
  }

  /** The last 1,000 exchanges, oldest first, refused ones included. */
  public List<Exchange> exchanges() {
    synchronized (exchanges) {
      return List.copyOf(exchanges);
    }
  }

  /** The exchange at this position of {@link #exchanges}, waiting up to a minute for it. */
  public Exchange awaitExchange(int index) throws InterruptedException, TimeoutException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    synchronized (exchanges) {
      while (exchanges.size() <= index) {
        long left = deadline - System.nanoTime();
        if (left <= 0) {
          throw new TimeoutException("Only " + exchanges.size() + " requests reached the model");
        }
        TimeUnit.NANOSECONDS.timedWait(exchanges, left);
      }
      return exchanges.get(index);
    }
  }

  /** Stops listening and drops every connection. */
  @Override
  public void close() {
    threads.shutdownNow();
    try {
      listener.close();
      for (Socket socket : sockets) {
        socket.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void acceptConnections() {
    try {
      while (true) {
        Socket socket = listener.accept();
        sockets.add(socket);
        threads.execute(() -> serve(socket));
      }
    } catch (IOException | RejectedExecutionException e) {
      LOG.log(System.Logger.Level.DEBUG, "The scripted model stopped listening", e);
    }
  }

  private void serve(Socket socket) {
    try (socket) {
      answer(new HttpConnection(socket));
    } catch (IOException e) {
      LOG.log(System.Logger.Level.DEBUG, "A connection to the scripted model ended early", e);
    } finally {
      sockets.remove(socket);
    }
  }

  private void answer(HttpConnection connection) throws IOException {
    Route route = null;
    ModelRequest request;
    try {
      HttpConnection.Request received = connection.readRequest();
      route = Route.of(received.path(), received.query());
      request = route.parse(received.body());
    } catch (IllegalArgumentException e) {
      // Most clients can read Anthropic's shape, so it serves when the protocol is unknown.
      Protocol shape = route == null ? Protocol.ANTHROPIC : route.protocol();
      connection.sendError(400, ErrorBodies.of(shape, 400, String.valueOf(e.getMessage())));
      return;
    }
    Optional<String> refusal =
        route
            .violation(request)
            .or(() -> alternatingTurns ? TurnRules.outOfTurn(request.turns()) : Optional.empty());
    Script script =
        refusal.map(reason -> Script.httpError(400, reason)).orElseGet(() -> scriptFor(request));
    Exchange exchange = new Exchange(request, refusal);
    remember(exchange);
    new Playback(connection, exchange, route.dialect(request)).play(script, threads);
  }

  private Script scriptFor(ModelRequest request) {
    Script next = scripts.poll();
    return next != null ? next : responder.apply(request);
  }

  private void remember(Exchange exchange) {
    synchronized (exchanges) {
      if (exchanges.size() == REMEMBERED_EXCHANGES) {
        exchanges.remove(0);
      }
      exchanges.add(exchange);
      exchanges.notifyAll();
    }
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "scripted-model");
    thread.setDaemon(true);
    return thread;
  }
}
