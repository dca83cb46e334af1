package dev.airocbridge.hci.controller.internal;

import dev.airocbridge.hci.engine.HciListener;
import dev.airocbridge.hci.spec.ControllerInfo;

/** The host on top of a controller. With recovery, faults and restarts alternate. Called on the stack's thread. */
public interface HostStack extends HciListener {
    /** The controller works again after a fault, and has forgotten all that the host told it. */
    void onRestart(ControllerInfo info);
}
