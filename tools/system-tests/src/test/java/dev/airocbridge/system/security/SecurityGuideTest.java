package dev.airocbridge.system.security;

import static org.assertj.core.api.Assertions.assertThat;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.hci.controller.ControllerOptions;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.host.BleHost;
import dev.airocbridge.host.Connection;
import dev.airocbridge.host.HostOptions;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.IoCapability;
import dev.airocbridge.security.PairingAgent;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.security.SecurityOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples of docs/security.md. */
class SecurityGuideTest {
    private static final Path ROOT = Path.of(System.getProperty("project.root"));

    @TempDir
    Path directory;

    private static List<String> blocks(String language) throws IOException {
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(ROOT.resolve("docs/security.md")))
                .results()
                .map(block -> block.group(1))
                .toList();
    }

    @Test
    void theJavaInTheGuideIsTheJavaHere() throws IOException {
        String source = Files.readString(ROOT.resolve(
                "tools/system-tests/src/test/java/" + getClass().getName().replace('.', '/') + ".java"));
        assertThat(blocks("java"))
                .isNotEmpty()
                .allSatisfy(block -> assertThat(source).containsIgnoringWhitespaces(block));
    }

    @Test
    void theBondFileIsReadable() throws IOException {
        Path file = Files.writeString(
                directory.resolve("bonds.json"), blocks("json").get(0));
        assertThat(BondStore.file(file).bonds().get(0).le().peerCsrk().counter())
                .isEqualTo(7);
    }

    @Test
    void pairingWithAPasskey() {
        PairingAgent agent = new PairingAgent() {
            @Override
            public IoCapability ioCapability() {
                return IoCapability.KEYBOARD_ONLY;
            }

            @Override
            public CompletableFuture<OptionalInt> askPasskey(Address peer) {
                return CompletableFuture.completedFuture(OptionalInt.of(123456));
            }
        };
        try (SecureRig rig = new SecureRig(directory)) {
            rig.protection = Protection.AUTHENTICATED;
            rig.peripheral.options = rig.peripheral.options.withAgent(agent);
            rig.start();
            rig.central.link.close();
            ControllerOptions controllerOptions =
                    ControllerOptions.of(rig.emulator.addBoard().port());
            Path bondFile = directory.resolve("guide.json");
            Address peer = rig.peripheral.host.address();
            int handle = rig.handle(SecureRig.SECRET);
            byte[] secret;

            SecurityOptions security = SecurityOptions.defaults()
                    .withBondStore(BondStore.file(bondFile))
                    .withAgent(agent)
                    .withMinimum(SecurityLevel.AUTHENTICATED_SECURE_CONNECTIONS);
            try (BleHost host = BleHost.open(
                            controllerOptions, HostOptions.defaults().withSecurity(security));
                    Connection connection = host.connect(peer).await()) {
                connection.secure(SecurityLevel.AUTHENTICATED).await();
                secret = connection.client().read(handle).await();
            }

            assertThat(secret).asString().isEqualTo("secret");
            assertThat(BondStore.file(bondFile).bonds()).extracting(Bond::peer).containsExactly(peer);
        }
    }

    @Test
    void readingOnAnEnhancedBearer() {
        try (SecureRig rig = new SecureRig(directory)) {
            rig.start();
            Connection connection = rig.central.link;
            int handle = rig.handle(SecureRig.SECRET);

            List<AttBearer> bearers = connection.openBearers(2).await();
            byte[] value = connection.client().via(bearers.get(0)).read(handle).await();

            assertThat(bearers).hasSize(2);
            assertThat(value).asString().isEqualTo("secret");
        }
    }
}
