/**
 * Work of the host that spans several layers, such as scanning for a peer by its name or its identity.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.host.internal;

import org.jspecify.annotations.NullMarked;
