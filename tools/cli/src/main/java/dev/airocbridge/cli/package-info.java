/** The {@code airoc} command: parsing and printing only. Nothing here is API. */
@org.jspecify.annotations.NullMarked
package dev.airocbridge.cli;
