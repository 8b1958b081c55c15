/**
 * The methods that the LangChain4j and Spring AI codecs and agent builders inherit. Applications
 * call them through those classes, and extend nothing here.
 */
@NullMarked
package dev.aitransport.vercel.tools;

import org.jspecify.annotations.NullMarked;
