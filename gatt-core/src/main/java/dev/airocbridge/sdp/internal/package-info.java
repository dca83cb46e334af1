/**
 * The SDP client and server, as far as GATT over BR/EDR needs them.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.sdp.internal;

import org.jspecify.annotations.NullMarked;
