/** The exceptions of the whole library. All are unchecked, and extend {@link dev.airocbridge.hci.error.BluetoothException}. */
@NullMarked
package dev.airocbridge.hci.error;

import org.jspecify.annotations.NullMarked;
