package dev.aitransport.system;

import dev.aitransport.ably.AblyChannels;
import dev.aitransport.local.LocalAblyServer;
import dev.aitransport.session.Agent;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Codec;
import dev.aitransport.spi.Codecs;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.VercelCodec;
import java.util.List;
import java.util.concurrent.SubmissionPublisher;

/** What {@link ModulePathTest} runs: a turn through Ably, read by each codec that it finds. */
final class ModulePathProbe {
  private ModulePathProbe() {}

  public static void main(String[] args) {
    try (LocalAblyServer server = LocalAblyServer.start();
        AblyChannels channels = AblyChannels.local(server.uri(), "both");
        Agent agent =
            Agent.create(
                channels,
                VercelCodec.create(),
                turn ->
                    subscriber -> {
                      try (var reply = new SubmissionPublisher<UIChunk>()) {
                        reply.subscribe(subscriber);
                        List.of(
                                new UIChunk.TextStart("t"),
                                new UIChunk.TextDelta("t", "Hello"),
                                new UIChunk.TextEnd("t"))
                            .forEach(reply::submit);
                      }
                    })) {
      for (Codecs.Entry entry : Codecs.list()) {
        ask(channels, agent, Codecs.load(entry.name()));
      }
    }
    for (Module module : ModuleLayer.boot().modules()) {
      module.getPackages().stream()
          .filter(name -> name.startsWith("dev.aitransport") && module.isExported(name))
          .forEach(name -> System.out.println("exported " + name));
    }
  }

  private static <M> void ask(Channels channels, Agent agent, Codec<?, ?, ?, M> codec) {
    String module = codec.getClass().getModule().getName();
    SessionOptions options = SessionOptions.builder().invoker(agent::handle).build();
    try (var session = ClientSession.open(channels.open("ai:" + module), codec, options)) {
      session.view().sendText("Hi").result().join();
      System.out.println(module + " " + codec.toJson(session.view().messages().get(1)));
    }
  }
}
