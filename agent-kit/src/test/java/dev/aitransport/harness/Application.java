package dev.aitransport.harness;

import dev.aitransport.scripted.ScriptedModel;
import dev.aitransport.session.Agent;
import dev.aitransport.session.Responder;
import dev.aitransport.spi.Channels;
import dev.aitransport.spi.Codec;

/**
 * One application in its two forms. It has the tools {@code weather(city)}, which gives a string,
 * {@code temperature(city)}, which gives an object, {@code now()} and {@code broken()}.
 */
public interface Application<O, M> extends Deployment {
  /** Called for each turn, so that nothing but the channel lasts from one to the next. */
  Responder<O, M> onChannel(ScriptedModel model);

  Codec<?, O, ?, M> codec();

  @Override
  default Host host(Channels channels, ScriptedModel model) {
    return new RestartingHost(
        () -> Agent.create(channels, codec(), turn -> onChannel(model).reply(turn)));
  }
}
