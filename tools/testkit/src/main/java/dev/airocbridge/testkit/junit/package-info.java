/** Boards for JUnit 5 tests, through {@link dev.airocbridge.testkit.junit.BoardTest}. */
package dev.airocbridge.testkit.junit;
