/** What is particular to AIROC chips: identifying them, their firmware files, their RAM and their flash. */
package dev.airocbridge.hci.airoc;
