package dev.aitransport.harness;

import dev.aitransport.harness.Dialogue.Turn;
import dev.aitransport.memory.MemoryHub;
import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.ClientSession;
import dev.aitransport.session.RunInfo;
import dev.aitransport.session.RunStatus;
import dev.aitransport.session.Send;
import dev.aitransport.session.SessionOptions;
import dev.aitransport.session.View;
import dev.aitransport.session.ViewMessage;
import dev.aitransport.vercel.UIChunk;
import dev.aitransport.vercel.UIMessage;
import dev.aitransport.vercel.UIPart;
import dev.aitransport.vercel.VercelCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Plays turns as a {@code useChat} front end does. */
final class ChannelUser implements Playing.User, AutoCloseable {
  private final MemoryHub hub = MemoryHub.create();
  private final Deployment.Host host;
  private final ScriptedModel model;
  private final ClientSession<UIChunk, UIMessage> session;
  private final View<UIChunk, UIMessage> view;

  ChannelUser(Deployment application, ScriptedModel model) {
    this.host = application.host(hub.client("agent"), model);
    this.model = model;
    this.session =
        ClientSession.open(
            hub.client("ann").open("ai:c"),
            VercelCodec.create(),
            SessionOptions.builder().invoker(host).build());
    this.view = session.view();
  }

  @Override
  public String ask(Turn turn) throws Exception {
    RunInfo run = send(turn).result().get();
    while (run.status() == RunStatus.SUSPENDED) {
      run = approveNext().result().get();
    }
    if (run.error() != null) {
      throw run.error();
    }
    String runId = run.id();
    return view.snapshot().stream()
        .filter(shown -> runId.equals(shown.runId()))
        .map(shown -> shown.message().text())
        .collect(Collectors.joining());
  }

  @Override
  public void askAndStop(Turn turn, int lastRequest) throws Exception {
    Send<UIChunk> send = send(turn);
    model.awaitExchange(lastRequest);
    send.cancel().get();
    RunStatus status = send.result().get().status();
    if (status != RunStatus.CANCELLED) {
      throw new IllegalStateException("The stopped run is " + status);
    }
  }

  private Send<UIChunk> send(Turn turn) {
    List<UIPart> parts = new ArrayList<>(List.of(new UIPart.Text(turn.question())));
    if (turn.withImage()) {
      parts.add(new UIPart.File("data:image/png;base64," + Dialogue.IMAGE_DATA, "image/png"));
    }
    UIMessage question = new UIMessage("", UIMessage.Role.USER, parts);
    return switch (turn.move()) {
      case ASK, STOP -> view.send(question);
      case EDIT -> view.edit(view.snapshot().get(latestQuestion()).id(), question);
      case REGENERATE -> view.regenerate(view.snapshot().get(latestQuestion() + 1).id());
    };
  }

  private int latestQuestion() {
    return view.messages().stream().map(UIMessage::role).toList().lastIndexOf(UIMessage.Role.USER);
  }

  private Send<UIChunk> approveNext() {
    for (ViewMessage<UIMessage> shown : view.snapshot()) {
      for (UIPart part : shown.message().parts()) {
        if (part instanceof UIPart.Tool call
            && call.state() == UIPart.ToolState.APPROVAL_REQUESTED) {
          return view.approve(shown.id(), call.toolCallId());
        }
      }
    }
    throw new IllegalStateException("The run is suspended, but asks for no approval");
  }

  @Override
  public void close() {
    session.close();
    host.close();
  }
}
