package dev.aitransport.session.internal.agent;

import dev.aitransport.session.internal.tree.NodeState;
import org.jspecify.annotations.Nullable;

/**
 * A run that this process may write.
 *
 * @param since the serial after which a cancel applies
 * @param ownedSince the serial of the start, resume or adoption that gave it to this process
 * @param claimedAt the {@code nanoTime} at which that was sent; the process may have slept since
 * @param step a step that was started with the run
 * @param stepsUsed how many of the invocation's default step ids are taken
 */
record OpenedRun(
    RunHeaders headers,
    String since,
    String ownedSince,
    long claimedAt,
    NodeState.@Nullable Attempt step,
    int stepsUsed) {}
