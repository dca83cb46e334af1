package dev.airocbridge.gap.internal;

import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.testing.ScriptedPort;
import dev.airocbridge.hci.util.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** GAP alone on a scripted controller. */
final class GapRig extends ScriptedController {
    final Gap gap = new Gap(controller, controller.info());
    final List<Link> links = new ArrayList<>();

    GapRig() {
        this(port -> {});
    }

    GapRig(Consumer<ScriptedPort> quirks) {
        super(quirks);
        controller.attach(gap);
        gap.onLink(links::add);
    }

    /** LE Connection Complete, with an interval of 50 ms and a timeout of 5 s. */
    Link connected(int handle, boolean central, Address peer) {
        port.settle();
        event(
                0x3E,
                String.format(
                        "01 00 %02X 00 %02X %02X %s 28 00 00 00 F4 01 00",
                        handle, central ? 0 : 1, peer.type().code(), Bytes.hex(peer.toWire())));
        return links.get(links.size() - 1);
    }
}
