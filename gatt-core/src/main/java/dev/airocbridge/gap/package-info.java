/** What describes advertising, scanning and links. */
package dev.airocbridge.gap;
