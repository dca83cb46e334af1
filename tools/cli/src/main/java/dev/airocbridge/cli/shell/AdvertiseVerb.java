package dev.airocbridge.cli.shell;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.gatt.AdvertisingKind;
import dev.airocbridge.cli.gatt.Peripheral;
import dev.airocbridge.gap.Advertising;
import dev.airocbridge.gap.AdvertisingData;
import dev.airocbridge.gap.PeerText;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.StandardServices;
import dev.airocbridge.hci.spec.Address;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The {@code advertise} command. */
final class AdvertiseVerb {
    private final Session session;

    AdvertiseVerb(Session session) {
        this.session = session;
    }

    Verb verb() {
        return new Verb(
                "advertise",
                "[NAME]",
                "[--phy legacy|1m|2m|coded] [--set N] [--tx-power DBM] [--data HEX] [--stop]",
                "Let centrals connect, broadcast --data, or --stop",
                this::parse);
    }

    private Supplier<Outcome> parse(Words words) {
        Optional<Integer> set = words.option("--set").map(text -> Words.whole("--set", text, 0, Advertising.LAST_SET));
        if (words.flag("--stop")) {
            return () -> {
                set.map(session.host::stopAdvertising)
                        .orElseGet(session.host::stopAdvertising)
                        .await();
                return Outcome.silent();
            };
        }
        Optional<AdvertisingKind> kind = words.option("--phy").map(text -> AdvertisingKind.parse("--phy", text));
        Integer power = words.option("--tx-power")
                .map(text -> Words.whole("--tx-power", text, -127, 20))
                .orElse(null);
        UnaryOperator<Advertising.Builder> settings =
                builder -> kind.orElse(AdvertisingKind.LEGACY).applyTo(builder, set.orElse(0), power);
        Optional<byte[]> bytes = words.option("--data").map(Words::hex);
        if (bytes.isPresent()) {
            Advertising broadcast = broadcast(bytes.get(), settings.apply(Advertising.builder()), kind.isEmpty());
            return () -> start(broadcast, Json.object(), "broadcasting " + bytes.get().length + " bytes");
        }
        Optional<String> given = words.isEmpty() ? Optional.empty() : Optional.of(words.rest("NAME"));
        return () -> {
            if (session.served().isEmpty()) {
                String name = given.orElse(session.host.options().name());
                session.serve(
                        GattDatabase.of(StandardServices.genericAccess(name), StandardServices.genericAttribute()));
            }
            GattDatabase database = PeripheralVerbs.served(session);
            String name = given.map(text -> Peripheral.rename(database, text, session.job))
                    .orElseGet(() -> Peripheral.name(database));
            return start(
                    settings.apply(Peripheral.advertising(database, name))
                            .resume(Advertising.Resume.ALWAYS)
                            .build(),
                    Json.object().put("name", name),
                    "advertising as " + PeerText.escape(name));
        };
    }

    private static Advertising broadcast(byte[] bytes, Advertising.Builder builder, boolean extendedIfLong) {
        Words.check(
                bytes.length <= AdvertisingData.MAX_SIZE,
                "--data holds at most " + AdvertisingData.MAX_SIZE + " bytes, not " + bytes.length);
        AdvertisingData data = AdvertisingData.parse(bytes);
        Words.check(
                data.size() == bytes.length,
                "--data is not whole AD structures: the length at offset " + data.size()
                        + " is 0 or runs past the end");
        if (extendedIfLong && bytes.length > AdvertisingData.LEGACY_SIZE) {
            builder.extended();
        }
        return builder.mode(Advertising.Mode.BROADCAST)
                .raw(data, AdvertisingData.EMPTY)
                .build();
    }

    private Outcome start(Advertising advertising, ObjectNode json, String what) {
        session.host.advertise(advertising).await();
        Address address = session.host.address();
        json.put("address", address.toString()).put("set", advertising.set());
        session.host.advertisingPower(advertising.set()).ifPresent(dbm -> json.put("radio_power", dbm));
        return Outcome.of(
                json,
                what + " at " + address
                        + AdvertisingKind.describe(advertising, session.host)
                                .map("; "::concat)
                                .orElse(""));
    }
}
