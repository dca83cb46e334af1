package dev.airocbridge.cli.common;

import dev.airocbridge.emulator.ChipModel;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.uuid.Uuid;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads option values as people type them. */
public final class Converters {
    private Converters() {}

    public static void register(CommandLine line) {
        line.registerConverter(int.class, explained(Converters::wholeNumber));
        line.registerConverter(Integer.class, explained(Converters::wholeNumber));
        line.registerConverter(double.class, explained(Converters::number));
        line.registerConverter(Double.class, explained(Converters::number));
        line.registerConverter(Address.class, explained(Address::parse));
        line.registerConverter(Uuid.class, explained(Uuid::parse));
        line.registerConverter(ChipModel.class, explained(ChipModel::parse));
        line.registerConverter(InetSocketAddress.class, explained(Converters::listenAddress));
    }

    /** Parses a decimal number, or hex after 0x. Leading zeros do not make it octal. */
    private static int wholeNumber(String text) {
        try {
            return text.matches("0[xX]\\p{XDigit}+") ? Integer.decode(text) : Integer.parseInt(text.strip());
        } catch (NumberFormatException e) {
            throw new TypeConversionException("'" + text
                    + (text.matches("\\d+") ? "' is too large" : "' is not a whole number; give only digits"));
        }
    }

    private static double number(String text) {
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException e) {
            throw new TypeConversionException("'" + text + "' is not a number such as 2 or 0.5");
        }
    }

    /** Wraps a parser so that it throws TypeConversionException, whose message picocli shows without a class name. */
    static <T> ITypeConverter<T> explained(Function<String, T> parser) {
        return text -> {
            try {
                return parser.apply(text);
            } catch (IllegalArgumentException e) {
                throw new TypeConversionException(e.getMessage());
            }
        };
    }

    public static String hostAndPort(InetSocketAddress address) {
        String host = address.getAddress().getHostAddress();
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
    }

    /** {@code [HOST:]PORT}, on loopback unless a host is named. Port 0 takes any free one. */
    static InetSocketAddress listenAddress(String text) {
        int colon = text.lastIndexOf(':');
        String digits = text.substring(colon + 1);
        Require.that(digits.matches("\\d{1,5}"), "'" + text + "' is not of the form [HOST:]PORT");
        int port = Require.inRange("the TCP port", Integer.parseInt(digits), 0, 65_535);
        if (colon <= 0) {
            return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
        }
        InetSocketAddress address = new InetSocketAddress(text.substring(0, colon), port);
        Require.that(!address.isUnresolved(), "the host '" + address.getHostString() + "' is unknown");
        return address;
    }
}
