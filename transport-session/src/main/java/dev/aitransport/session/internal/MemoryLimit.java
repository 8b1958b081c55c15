package dev.aitransport.session.internal;

import dev.aitransport.session.internal.tree.Tree;
import dev.aitransport.spi.TransportException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one conversation within its own limit and its share of the budget. Its lock guards this.
 */
public final class MemoryLimit implements MemoryBudget.Tenant {
  /** The budget has one lock for all conversations, which a token should not have to take. */
  private static final long REPORT_STEP = 4_096;

  private final Conversation<?, ?> conversation;
  private final SessionSettings settings;
  private final MemoryBudget.Account account;
  private volatile @Nullable Runnable closer;
  private long reported;
  private boolean logged;

  MemoryLimit(Conversation<?, ?> conversation, SessionSettings settings) {
    this.conversation = conversation;
    this.settings = settings;
    this.account = settings.budget().open(this);
  }

  /** Returns the most that the conversation could hold. */
  long ceiling() {
    return Math.min(settings.maxConversationBytes(), settings.budget().limit());
  }

  /** Sets how to close the conversation while nothing uses it, or null while something does. */
  public void whileIdle(@Nullable Runnable close) {
    closer = close;
  }

  void enforce() {
    Tree<?, ?> tree = conversation.tree();
    if (tree.weight() > settings.maxConversationBytes()) {
      // A quarter at a time, so that the sorting is rare.
      tree.forgetDownTo(settings.maxConversationBytes() / 4 * 3);
      forgot("maxConversationBytes");
    }
    if (Math.abs(tree.weight() - reported) >= REPORT_STEP) {
      settleAccount();
    }
  }

  private void settleAccount() {
    Tree<?, ?> tree = conversation.tree();
    long allowed = account.report(tree.weight());
    if (allowed < tree.weight()) {
      tree.forgetDownTo(allowed);
      account.report(tree.weight());
      forgot("its share of maxTotalBytes");
    }
    reported = tree.weight();
  }

  void forgot(String limit) {
    TransportException notice =
        new TransportException(
            TransportException.TOO_LARGE,
            "The conversation outgrew " + limit + ", so its oldest messages were forgotten");
    conversation.skipped(notice);
    if (!logged) {
      logged = true;
      settings.scheduler().execute(() -> conversation.callbacks().warn("Memory ran short", notice));
    }
  }

  @Override
  public void shrinkSoon() {
    settings
        .scheduler()
        .execute(
            () -> {
              synchronized (conversation) {
                settleAccount();
                conversation.changed();
              }
            });
  }

  @Override
  public boolean closeIfIdle() {
    Runnable close = closer;
    if (close != null) {
      settings.scheduler().execute(close);
    }
    return close != null;
  }

  void close() {
    account.close();
  }
}
