/** The exceptions of the whole library. All are unchecked, and extend {@link dev.airocbridge.hci.error.BluetoothException}. */
package dev.airocbridge.hci.error;
