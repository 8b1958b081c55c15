package dev.aitransport.session.internal;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The heap that several conversations share. When it runs out, idle ones are closed first, and then
 * the largest are cut down, so that a small conversation does not pay for a large one.
 */
public final class MemoryBudget {
  public static final MemoryBudget PROCESS = new MemoryBudget(Runtime.getRuntime().maxMemory() / 4);

  /** What uses a share of the budget. Its methods must only schedule their work. */
  interface Tenant {
    /** Asks it to call {@link Account#report} soon. */
    void shrinkSoon();

    /** Closes it soon if nothing is using it, and returns whether it will. */
    boolean closeIfIdle();
  }

  private final long limit;
  private final Set<Account> accounts = new HashSet<>();
  private final ReferenceQueue<Tenant> neverClosed = new ReferenceQueue<>();
  private long total;

  public MemoryBudget(long limit) {
    this.limit = limit;
  }

  long limit() {
    return limit;
  }

  synchronized Account open(Tenant tenant) {
    closeCollected();
    Account account = new Account(tenant);
    accounts.add(account);
    return account;
  }

  private void closeCollected() {
    for (Reference<?> gone = neverClosed.poll(); gone != null; gone = neverClosed.poll()) {
      ((Account) gone).close();
    }
  }

  /** Frees a quarter at a time, so that the sorting is rare. */
  private void reclaim() {
    closeCollected();
    if (total <= limit) {
      return;
    }
    long target = limit / 4 * 3;
    List<Account> largestFirst = new ArrayList<>(accounts);
    largestFirst.sort(Comparator.comparingLong((Account account) -> account.bytes).reversed());
    for (Account account : largestFirst) {
      Tenant tenant = account.get();
      if (total > target && (tenant == null || tenant.closeIfIdle())) {
        account.setBytes(0);
      }
    }
    if (total <= limit) {
      return;
    }
    largestFirst.removeIf(account -> account.bytes == 0);
    long share = fairShare(largestFirst, target);
    for (Account account : largestFirst) {
      Tenant tenant = account.get();
      if (account.bytes > share && tenant != null) {
        account.allowance = share;
        account.setBytes(share);
        tenant.shrinkSoon();
      }
    }
  }

  /** Returns the most that each may keep if all who have less keep what they have. */
  private long fairShare(List<Account> largestFirst, long target) {
    long smaller = total;
    for (int cut = 1; ; cut++) {
      smaller -= largestFirst.get(cut - 1).bytes;
      long share = (target - smaller) / cut;
      if (cut == largestFirst.size() || share >= largestFirst.get(cut).bytes) {
        return share;
      }
    }
  }

  /** One conversation's share. It holds its tenant weakly, in case a session is never closed. */
  final class Account extends WeakReference<Tenant> {
    private long bytes;
    private long allowance = Long.MAX_VALUE;

    private Account(Tenant tenant) {
      super(tenant, neverClosed);
    }

    /** Says how much the tenant holds, and returns how much of that it may keep. */
    long report(long held) {
      synchronized (MemoryBudget.this) {
        if (!accounts.contains(this)) {
          return held;
        }
        setBytes(Math.min(held, allowance));
        if (total > limit) {
          reclaim();
        }
        long kept = Math.min(held, allowance);
        allowance = Long.MAX_VALUE;
        return kept;
      }
    }

    void close() {
      synchronized (MemoryBudget.this) {
        setBytes(0);
        accounts.remove(this);
      }
    }

    private void setBytes(long value) {
      total += value - bytes;
      bytes = value;
    }
  }
}
