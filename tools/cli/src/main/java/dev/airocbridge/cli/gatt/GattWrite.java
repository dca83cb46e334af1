package dev.airocbridge.cli.gatt;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.gatt.client.GattClient;
import dev.airocbridge.gatt.client.ReliableWrite;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.host.Connection;
import dev.airocbridge.security.AuthRequirement;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code airoc gatt write}. */
@Command(
        name = "write",
        description = "Write a value of up to 512 bytes.",
        footer = {
            "%nA value that does not fit the MTU goes as a long write. A characteristic chosen with --uuid",
            "that takes only write commands gets one.",
            "%nExamples:",
            "  airoc gatt write --port /dev/ttyUSB0 --peer 20:81:9A:10:00:02 --handle 0x002A 01 00 ff",
            "  airoc gatt write --port COM5 --peer Tag --uuid 'Alert Level' --no-response 02",
            "  airoc gatt write --port COM5 --peer Tag --uuid 2a00 --text 'Front door'"
        })
final class GattWrite extends GattJob {
    @Mixin
    private AttributeMixin attribute;

    @Parameters(paramLabel = "HEX", description = "The value in hex.")
    private List<String> words = new ArrayList<>();

    @Option(names = "--value", paramLabel = "HEX", description = "The value in hex, as an option.")
    private @Nullable String hex;

    @Option(names = "--text", paramLabel = "TEXT", description = "The value as UTF-8 text.")
    private @Nullable String text;

    @Option(names = "--offset", paramLabel = "N", description = "Start at this byte of the value, with a long write.")
    private int offset;

    @Option(names = "--reliable", description = "Prepare the value and check its echo, however short it is.")
    private boolean reliable;

    @Option(names = "--no-response", description = "Send a Write Command, which the peer does not answer.")
    private boolean noResponse;

    @Option(
            names = "--signed",
            description = "Send a Signed Write Command with the bond's key. Without such a key, encrypt the link and"
                    + " send a plain one.")
    private boolean signed;

    @Override
    void checkInput() {
        attribute.check(true);
        Require.inRange("--offset", offset, 0, AttBearer.MAX_VALUE_LENGTH);
        Require.inRange("the value's length", value().length, 0, AttBearer.MAX_VALUE_LENGTH - offset);
        if ((noResponse || signed) && isPrepared()) {
            throw usage("--no-response and --signed send one command, so they take no --offset or --reliable");
        }
        if (signed && security.level().secureConnections()) {
            throw usage("a signature is at most --security authenticated");
        }
    }

    @Override
    boolean signs() {
        return signed;
    }

    private boolean isPrepared() {
        return reliable || offset > 0;
    }

    private byte[] value() {
        if (Stream.of(!words.isEmpty(), hex != null, text != null)
                        .filter(given -> given)
                        .count()
                != 1) {
            throw usage("give the value once: in hex, or with --text. --value '' writes an empty one.");
        }
        return text != null
                ? text.getBytes(StandardCharsets.UTF_8)
                : Bytes.parseHex(hex != null ? hex : String.join(" ", words));
    }

    @Override
    int use(Connection connection) {
        byte[] value = value();
        // Given the characteristic, the client warns if it does not declare what we ask of it.
        RemoteCharacteristic target = attribute.handle().isPresent() ? null : attribute.single(discover(connection));
        int handle = target == null ? attribute.handle().orElseThrow() : target.valueHandle();
        boolean command = noResponse || signed;
        if (target != null) {
            command |= !isPrepared() && target.has(Property.WRITE_WITHOUT_RESPONSE) && !target.has(Property.WRITE);
        }
        if (command) {
            GattClient client = connection.client().withAuth(commandAuth());
            (target == null ? client.writeCommand(handle, value) : client.writeCommand(target, value)).await();
        } else if (target != null && !isPrepared()) {
            connection.client().write(target, value).await();
        } else if (reliable) {
            try (ReliableWrite write = connection.client().beginReliableWrite()) {
                write.prepare(handle, offset, value);
                write.execute().await();
            }
        } else {
            connection.client().write(handle, offset, value).await();
        }
        report(
                handle,
                value.length,
                command,
                signed && !connection.securityLevel().encrypted());
        return Exit.OK;
    }

    private AuthRequirement commandAuth() {
        if (!signed) {
            return AuthRequirement.NONE;
        }
        return security.level().authenticated() ? AuthRequirement.SIGNED_MITM : AuthRequirement.SIGNED_NO_MITM;
    }

    private void report(int handle, int length, boolean command, boolean wasSigned) {
        String what = length + (length == 1 ? " byte to " : " bytes to ") + GattText.hex16(handle);
        if (json) {
            print(Json.object()
                    .put("handle", handle)
                    .put("length", length)
                    .put("acknowledged", !command)
                    .put("signed", wasSigned));
        } else if (command) {
            out().println("sent " + what + (wasSigned ? ", signed" : "") + "; a command gets no answer");
        } else {
            out().println("wrote " + what);
        }
    }
}
