/**
 * Opening a controller. Start with {@link dev.airocbridge.hci.controller.Controller#open} and
 * {@link dev.airocbridge.hci.controller.ControllerOptions}.
 *
 * <p>This package is API.
 */
@NullMarked
package dev.airocbridge.hci.controller;

import org.jspecify.annotations.NullMarked;
