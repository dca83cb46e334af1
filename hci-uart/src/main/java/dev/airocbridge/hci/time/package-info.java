/** Results that come later, and the real or virtual time in which they come. */
package dev.airocbridge.hci.time;
