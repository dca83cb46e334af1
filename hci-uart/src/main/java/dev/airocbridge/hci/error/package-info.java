/**
 * The exceptions of the whole library. All are unchecked, and extend
 * {@link dev.airocbridge.hci.error.BluetoothException}.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.hci.error;

import org.jspecify.annotations.NullMarked;
