/**
 * The RF test commands under {@code airoc dtm}.
 *
 * <p>Not API.
 */
@NullMarked
package dev.airocbridge.cli.dtm;

import org.jspecify.annotations.NullMarked;
