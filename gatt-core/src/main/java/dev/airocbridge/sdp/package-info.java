/**
 * What a BR/EDR device's SDP records say about its GATT services.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.sdp;

import org.jspecify.annotations.NullMarked;
