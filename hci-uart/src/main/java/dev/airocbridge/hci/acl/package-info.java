/**
 * Outgoing ACL data: counts the controller's free buffers (credits) and shares them fairly between links.
 *
 * <p>Not exported, and not meant for applications; its public types keep their names and places all the same.
 */
@NullMarked
package dev.airocbridge.hci.acl;

import org.jspecify.annotations.NullMarked;
