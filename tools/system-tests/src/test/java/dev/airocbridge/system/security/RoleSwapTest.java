package dev.airocbridge.system.security;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.ConnectOptions;
import dev.airocbridge.gap.Transport;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.SecurityLevel;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole hosts with bond files. {@code SecondConnectionTest} has every combination, on the Security Manager alone. */
class RoleSwapTest {
    @ParameterizedTest(name = "{0}, Secure Connections {1}, {2} bytes, privacy {3}")
    @CsvSource({"LE, true, 16, true", "LE, true, 7, false", "LE, false, 10, true", "BR_EDR, true, 16, false"})
    void aBondIsUpgradedAndThenServesAfterARestartInBothRoles(
            Transport transport, boolean secureConnections, int keySize, boolean privacy, @TempDir Path directory) {
        try (SecureRig rig = new SecureRig(directory)) {
            rig.transport = transport;
            rig.central.options =
                    rig.central.options.withSecureConnections(secureConnections).withMaxKeySize(keySize);
            if (privacy) {
                rig.central.options = rig.central.options.withPrivacy(Duration.ofMinutes(15));
                rig.peripheral.options = rig.peripheral.options.withPrivacy(Duration.ofMinutes(15));
            }
            rig.start();
            assertThat(rig.encrypt().authenticated()).isFalse();

            rig.withKeyboards();
            rig.start();
            rig.settled(rig.central.link.pair());
            SecurityLevel upgraded = rig.central.link.securityLevel();
            assertThat(upgraded.authenticated()).isTrue();
            assertThat(upgraded.keySize()).isEqualTo(keySize);
            Bond bond = rig.central.bond();

            rig.start();
            assertThat(rig.encrypt()).isEqualTo(upgraded);
            rig.settled(rig.central.link.disconnect());
            rig.settled(
                    transport == Transport.LE
                            ? rig.central.host.advertise(Advertising.of("swapped"))
                            : rig.central.host.acceptBredr());
            Connection swapped = rig.peripheral
                    .host
                    .connect(
                            rig.central.host.identityAddress(),
                            ConnectOptions.defaults().withTransport(transport))
                    .await();

            assertThat(rig.settled(swapped.secure(SecurityLevel.ENCRYPTED))).isEqualTo(upgraded);
            assertThat(swapped.isBonded()).isTrue();
            assertThat(rig.central.bond().withClientState(null)).isEqualTo(bond.withClientState(null));
        }
    }
}
