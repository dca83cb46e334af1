package dev.airocbridge.hci.probe;

import dev.airocbridge.hci.airoc.internal.WicedHci;
import dev.airocbridge.hci.monitor.internal.Sample;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Text;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The bytes that came at one speed, and what they look like. */
final class Heard {
    /** The end of the header of an H5 link control frame, then SYNC RESPONSE. A SYNC could be our own, echoed. */
    private static final Pattern H5_SYNC = Pattern.compile("2F 00 .. 02 7D");

    /** What a CYW20719 with an application was seen to answer plain HCI with. */
    private static final byte[] APPLICATION_ERROR = Bytes.parseHex("04 10 01 08");

    /** In a log a zero byte only ends a string, but a packet's header has some. */
    private static final Pattern INNER_ZERO = Pattern.compile("[^\r\n\0]\0");

    private static final int SAMPLE_CHARACTERS = 60;
    private static final int SAMPLE_BYTES = 12;

    private final int baud;
    private final byte[] bytes;
    private final Sample sample;

    Heard(int baud, byte[] bytes) {
        this.baud = baud;
        this.bytes = bytes;
        this.sample = new Sample(bytes);
    }

    int baud() {
        return baud;
    }

    int size() {
        return bytes.length;
    }

    boolean contains(byte[] part) {
        return Bytes.hex(bytes).contains(Bytes.hex(part));
    }

    boolean hasH5Sync() {
        return H5_SYNC.matcher(Bytes.hex(bytes)).find();
    }

    /** Describes the application, if there are WICED frames or its Hardware Error. */
    Optional<String> application() {
        List<byte[]> frames = WicedHci.frames(bytes);
        if (!frames.isEmpty() || sample.hasTrace()) {
            return Optional.of("a WICED application"
                    + WicedHci.version(frames).map(text -> " (" + text + ")").orElse(""));
        }
        return contains(APPLICATION_ERROR)
                ? Optional.of("an application (it answers HCI with Hardware Error 0x08)")
                : Optional.empty();
    }

    boolean isText() {
        return sample.isText();
    }

    /** Whether this cannot be a controller, not even one that was left relaying a peer's text. */
    boolean needsNoQuestion() {
        return application().isPresent()
                || (isText() && !INNER_ZERO.matcher(sample.text()).find());
    }

    String textSample() {
        String line = sample.text()
                .lines()
                .map(String::strip)
                .reduce("", (longest, next) -> next.length() > longest.length() ? next : longest);
        return Text.printable(line.substring(0, Math.min(line.length(), SAMPLE_CHARACTERS)));
    }

    String hexSample() {
        return Bytes.hex(bytes, 0, Math.min(bytes.length, SAMPLE_BYTES)) + (bytes.length > SAMPLE_BYTES ? " ..." : "");
    }
}
