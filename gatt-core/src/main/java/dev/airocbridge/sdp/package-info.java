/** What a BR/EDR device's service records say of GATT. */
package dev.airocbridge.sdp;
