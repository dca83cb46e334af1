/** What a BR/EDR device's service records say of GATT. */
@NullMarked
package dev.airocbridge.sdp;

import org.jspecify.annotations.NullMarked;
