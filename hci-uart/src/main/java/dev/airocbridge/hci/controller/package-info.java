/** Opening a controller. Start with {@link dev.airocbridge.hci.controller.Controller#open} and {@link dev.airocbridge.hci.controller.ControllerOptions}. */
package dev.airocbridge.hci.controller;
