/** What describes advertising, scanning and links. */
@NullMarked
package dev.airocbridge.gap;

import org.jspecify.annotations.NullMarked;
