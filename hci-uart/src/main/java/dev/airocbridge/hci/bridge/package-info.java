/** Offering a started controller to another host, as plain H4. */
package dev.airocbridge.hci.bridge;
