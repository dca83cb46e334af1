/**
 * L2CAP credit-based channels as an application meets them: SDUs of up to 65,535 bytes each way, without ATT.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.channel;

import org.jspecify.annotations.NullMarked;
