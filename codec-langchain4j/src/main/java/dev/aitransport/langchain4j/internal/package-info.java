/** The workings of the LangChain4j adapter. Not API: it may change in any release. */
@NullMarked
package dev.aitransport.langchain4j.internal;

import org.jspecify.annotations.NullMarked;
