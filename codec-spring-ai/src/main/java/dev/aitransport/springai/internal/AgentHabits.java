package dev.aitransport.springai.internal;

/**
 * Where one agent departs from what its {@code ChatClient} would do. The builder's methods of the
 * same names explain them.
 *
 * @param ofBareModel true if the client is the agent's own, and so has no settings to follow
 */
public record AgentHabits(
    boolean ofBareModel,
    boolean parallelTools,
    boolean wholeConversation,
    boolean advisorsEachRound) {}
