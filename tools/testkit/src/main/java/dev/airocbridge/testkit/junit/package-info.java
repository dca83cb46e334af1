/**
 * Boards for JUnit 5 tests, through {@link dev.airocbridge.testkit.junit.BoardTest}.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.testkit.junit;

import org.jspecify.annotations.NullMarked;
