package dev.aitransport.examples.sessions;

import dev.aitransport.session.AgentSession;
import dev.aitransport.session.RunInfo;
import dev.aitransport.spi.Channel;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** A person answers in the agent's place. Readers, and the agent's next prompt, see a reply. */
final class HandOff {
  private HandOff() {}

  static CompletableFuture<RunInfo> reply(Channel channel, String afterMessageId, String text) {
    UIMessage reply =
        new UIMessage(
            UUID.randomUUID().toString(), UIMessage.Role.ASSISTANT, List.of(new UIPart.Text(text)));
    var operator = AgentSession.open(channel, VercelCodec.create());
    return operator
        .startAfter(afterMessageId)
        .thenCompose(run -> run.send(reply).thenCompose(run::end))
        .whenComplete((run, failure) -> operator.shutdown());
  }
}
