/**
 * Advertising: what each set should send, what the controller has of it, and when it resumes after a connection.
 *
 * <p>Not API: it may change in any release.
 */
@NullMarked
package dev.airocbridge.gap.internal.advertising;

import org.jspecify.annotations.NullMarked;
