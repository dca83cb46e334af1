package dev.airocbridge.cli.shell;

import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.gatt.CharacteristicFilter;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.gatt.client.RemoteDescriptor;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.uuid.Uuid;
import dev.airocbridge.uuid.UuidNames;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * ATTR as it was typed: a handle, or a type by its UUID or its standard name, or a name from the served file.
 *
 * @param local whether {@code local:} came before it, which means our own database
 */
record AttributeName(@Nullable Integer handle, @Nullable Uuid type, boolean local) {
    private static final String LOCAL = "local:";
    private static final int FIRST_DESCRIPTOR = 0x2900;
    private static final int MOST_WORDS = 8;

    /** The standard names of descriptors and characteristics. Services are left out, since they have no value. */
    private static final Map<String, Uuid> STANDARD = UuidNames.all().entrySet().stream()
            .filter(entry -> entry.getKey().shortValue() >= FIRST_DESCRIPTOR)
            .collect(Collectors.toMap(entry -> key(entry.getValue()), Map.Entry::getKey, (first, second) -> first));

    /** Takes ATTR from the front of the line. The names that the served file gives to {@code served} also count. */
    static AttributeName take(Words words, List<Attribute> served) {
        List<Words.Word> left = words.left();
        Words.check(!left.isEmpty(), "ATTR is missing");
        boolean local = left.get(0).text().startsWith(LOCAL);
        String first = left.get(0).text().substring(local ? LOCAL.length() : 0);
        // A name may have spaces and no quotes, so the longest run of words that is a name wins.
        int run = (int) left.stream()
                .limit(MOST_WORDS)
                .takeWhile(word -> !word.quoted())
                .count();
        for (int count = Math.max(run, 1); count > 0; count--) {
            Uuid type = STANDARD.get(key(first
                    + left.subList(1, count).stream().map(Words.Word::text).collect(Collectors.joining())));
            if (type != null) {
                left.subList(0, count).clear();
                return new AttributeName(null, type, local);
            }
        }
        left.remove(0);
        if (first.matches("0[xX](\\p{XDigit}{1,4}|\\p{XDigit}{2}[-:]\\p{XDigit}{2})")) {
            return new AttributeName(new GattText.Handle().convert(first), null, local);
        }
        try {
            return new AttributeName(null, Uuid.parse(first), local);
        } catch (IllegalArgumentException noUuid) {
            return served.stream()
                    .filter(each -> !each.isConstant()
                            && !key(first).isEmpty()
                            && key(each.name()).equals(key(first)))
                    .findFirst()
                    .map(each -> new AttributeName(each.handle(), null, true))
                    .orElseThrow(() -> new IllegalArgumentException(Words.quote(first)
                            + " is not a handle such as 0x002A, a UUID such as 2a19, or a standard name"));
        }
    }

    private static String key(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[-_ ]", "");
    }

    /** The shortest way to type a UUID that stays readable: {@code battery-level}, or the UUID. */
    static String typed(Uuid type) {
        return UuidNames.of(type)
                .filter(name -> type.equals(STANDARD.get(key(name))))
                .map(name -> name.toLowerCase(Locale.ROOT).replace(' ', '-'))
                .orElse(type.toString());
    }

    RemoteCharacteristic characteristicIn(RemoteDatabase database) {
        return new CharacteristicFilter(handle, type, null).single(database);
    }

    /** The handle of a characteristic's value, or of a descriptor. The database is asked for only if it is needed. */
    int handleIn(Supplier<RemoteDatabase> peer) {
        if (handle != null) {
            return handle;
        }
        RemoteDatabase database = peer.get();
        List<Integer> descriptors = database.characteristics().stream()
                .flatMap(each -> each.descriptors().stream())
                .filter(each -> each.uuid().equals(type))
                .map(RemoteDescriptor::handle)
                .toList();
        return descriptors.isEmpty() ? characteristicIn(database).valueHandle() : only(descriptors, "the peer");
    }

    boolean matches(int otherHandle, @Nullable Uuid otherType) {
        return handle != null ? handle == otherHandle : Objects.equals(type, otherType);
    }

    int handleIn(GattDatabase served) {
        return only(
                served.attributes().stream()
                        .filter(each -> matches(each.handle(), each.type()))
                        .map(Attribute::handle)
                        .toList(),
                "the served database");
    }

    private int only(List<Integer> handles, String owner) {
        String wanted = type != null ? UuidNames.describe(type) : GattText.hex16(Objects.requireNonNull(handle));
        if (handles.size() != 1) {
            throw new BluetoothException(
                    handles.isEmpty()
                            ? owner + " has no attribute " + wanted + ". 'db' lists what it has."
                            : owner + " has " + handles.size() + " attributes " + wanted
                                    + ". Choose one by its handle: "
                                    + handles.stream()
                                            .limit(20)
                                            .map(GattText::hex16)
                                            .collect(Collectors.joining(", ")));
        }
        return handles.get(0);
    }
}
