package dev.airocbridge.hci.spec;

import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.hci.util.Text;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A Bluetooth device address, Core Vol 6, Part B, 1.3. Immutable.
 *
 * @param value the 48 bits, as they are printed
 * @param type public or random
 */
public record Address(long value, Type type) {
    /** The address types of HCI, in the order of their codes. */
    public enum Type {
        PUBLIC(0),
        RANDOM(1);

        private final int code;

        Type(int code) {
            this.code = code;
        }

        public int code() {
            return code;
        }

        /**
         * The type with this HCI code. Codes 2 and 3, the identity addresses of a resolved peer, count as public and
         * random.
         */
        public static Type of(int code) {
            return (code & 1) == 0 ? PUBLIC : RANDOM;
        }
    }

    public Address {
        Require.that(value >>> 48 == 0, "a device address has 48 bits");
    }

    /**
     * Parses six hex bytes, with any usual separator or none. The address is public unless {@code /random} follows.
     *
     * @throws IllegalArgumentException if the text is no address
     */
    public static Address parse(String text) {
        String[] parts = text.strip().split("/", 2);
        boolean random = parts.length == 2 && parts[1].equalsIgnoreCase("random");
        try {
            byte[] bytes = Bytes.parseHex(parts[0]);
            Require.that(bytes.length == 6, "it needs six bytes");
            Require.that(parts.length == 1 || random || parts[1].equalsIgnoreCase("public"), "its type is unknown");
            return fromWire(Bytes.reversed(bytes), random ? Type.RANDOM : Type.PUBLIC);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    "'" + Text.printable(text) + "' is not a device address such as 20:81:9A:10:00:01 or "
                            + "C4:7E:10:52:9B:03/random: " + e.getMessage(),
                    e);
        }
    }

    /** An address from six bytes, least significant first. */
    public static Address fromWire(byte[] bytes, Type type) {
        Require.that(bytes.length == 6, "a device address has six bytes");
        return new Address(Bytes.i64(Arrays.copyOf(bytes, 8), 0), type);
    }

    /** The address as six bytes, least significant first. */
    public byte[] toWire() {
        byte[] bytes = new byte[8];
        Bytes.put64(bytes, 0, value);
        return Arrays.copyOf(bytes, 6);
    }

    public Address withType(Type newType) {
        return new Address(value, newType);
    }

    public boolean isResolvablePrivate() {
        return type == Type.RANDOM && value >>> 46 == 1;
    }

    /** The form that {@link #parse} reads: {@code 20:81:9A:10:00:01}, with {@code /random} where that applies. */
    @Override
    public String toString() {
        String digits = HexFormat.ofDelimiter(":").withUpperCase().formatHex(Bytes.reversed(toWire()));
        return type == Type.RANDOM ? digits + "/random" : digits;
    }

    // Written out, since the JVM takes some 25 ms at start-up to generate the first of a record's own.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Address that && value == that.value && type == that.type;
    }

    @Override
    public int hashCode() {
        return 31 * Long.hashCode(value) + Objects.hashCode(type);
    }
}
