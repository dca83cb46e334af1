package dev.airocbridge.system.security;

import static dev.airocbridge.system.security.SecureRig.SECRET;
import static dev.airocbridge.system.security.SecureRig.SERVICE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.airocbridge.att.GattException;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.security.AuthRequirement;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What each side does and says when a link is too weak for a value. */
class RefusedAccessTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource({"LE, false", "LE, true", "BR_EDR, false"})
    void aRefusedSubscriberUpgradesItsJustWorksBond(Transport transport, boolean byOption) {
        try (SecureRig rig = new SecureRig(directory)) {
            rig.transport = transport;
            rig.protection = Protection.AUTHENTICATED;
            rig.startBonded();
            rig.withKeyboards();
            rig.central.options = rig.central.options.withRaiseOnRefusal(byOption);
            GattClient client = rig.start().withAuth(byOption ? AuthRequirement.NONE : AuthRequirement.NO_MITM);
            rig.encrypt();
            List<Integer> heard = new ArrayList<>();

            rig.settled(client.subscribe(client.discover(SERVICE, SECRET).await(), value -> heard.add(value.u8(0))));
            rig.served.notify(rig.local(SECRET), new byte[] {7});
            rig.settle();

            assertThat(heard).containsExactly(7);
            assertThat(rig.peripheral.link.securityLevel().authenticated()).isTrue();
        }
    }

    @Test
    void bothSidesSayWhyAPlainLinkGetsNothing() {
        try (SecureRig rig = new SecureRig(directory)) {
            GattClient client = rig.startBonded();
            int handle = rig.handle(SECRET);

            assertThatThrownBy(client.read(handle)::await).isInstanceOf(GattException.class);
            rig.settled(client.writeCommand(handle, new byte[1]));

            assertThat(rig.central.link.warnings()).singleElement().asString().contains("stored bond was not used");
            assertThat(rig.peripheral.link.warnings())
                    .hasSize(2)
                    .allSatisfy(warning -> assertThat(warning.message())
                            .contains("refused its", String.format("0x%04X", handle), "The link is not encrypted"));
        }
    }
}
