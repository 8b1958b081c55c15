/** Agents on LangChain4j. */
@NullMarked
package dev.aitransport.examples.langchain4j;

import org.jspecify.annotations.NullMarked;
