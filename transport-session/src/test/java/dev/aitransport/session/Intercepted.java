package dev.aitransport.session;

import dev.aitransport.spi.Channel;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;

/** For a test that changes one of a channel's calls and passes on the rest. */
final class Intercepted {
  private Intercepted() {}

  static Channel channel(InvocationHandler handler) {
    return (Channel)
        Proxy.newProxyInstance(
            Channel.class.getClassLoader(), new Class<?>[] {Channel.class}, handler);
  }
}
