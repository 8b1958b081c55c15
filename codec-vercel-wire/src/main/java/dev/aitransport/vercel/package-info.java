/**
 * The Vercel AI SDK's chunks and messages, and the codec that puts them on the wire of Ably's
 * JavaScript SDK. Jackson reads and writes these types in the AI SDK's own JSON. They share the
 * JSON nodes that they are given, so nobody may change a node afterwards.
 */
@NullMarked
package dev.aitransport.vercel;

import org.jspecify.annotations.NullMarked;
