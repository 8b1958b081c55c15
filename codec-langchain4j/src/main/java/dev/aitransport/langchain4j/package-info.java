/**
 * LangChain4j on a channel: {@link dev.aitransport.langchain4j.LangChain4jCodec} carries its events
 * and messages, and {@link dev.aitransport.langchain4j.LangChain4jAgent} turns a prompt into a
 * reply.
 */
@NullMarked
package dev.aitransport.langchain4j;

import org.jspecify.annotations.NullMarked;
