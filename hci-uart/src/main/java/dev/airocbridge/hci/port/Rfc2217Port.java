package dev.airocbridge.hci.port;

import dev.airocbridge.hci.error.ControllerException;
import dev.airocbridge.hci.port.internal.Rfc2217Channel;
import dev.airocbridge.hci.util.Require;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A serial port behind ser2net, labgrid or another RFC 2217 server. */
record Rfc2217Port(TcpPort server, boolean dtr, boolean rts) implements Port {
    private static final String SCHEME = "rfc2217:";

    /** pyserial's options may follow, as they do in labgrid's URLs. We need none of them. */
    private static final Pattern FORM = Pattern.compile("(?i)" + SCHEME + "//" + TcpPort.ADDRESS
            + "/?(?:[?&](?:ign_set_control|poll_modem|timeout|logging)(?:=[\\w.]*)?){0,4}");

    /** A server can take a moment to see that its last client, perhaps we ourselves, has left. */
    private static final int TRIES_WHILE_BUSY = 5;

    private static final Duration PAUSE = Duration.ofMillis(200);

    static boolean isNamed(String name) {
        return name.regionMatches(true, 0, SCHEME, 0, SCHEME.length());
    }

    static Rfc2217Port parse(String name, boolean dtr, boolean rts) {
        Matcher parts = FORM.matcher(name);
        Require.that(parts.matches(), "'" + name + "' is not of the form rfc2217://HOST:PORT");
        return new Rfc2217Port(TcpPort.at(name, parts), dtr, rts);
    }

    @Override
    public String name() {
        return server.name();
    }

    @Override
    public ByteChannel open(LineSettings settings) {
        String advice = "Check that ser2net is listening there. labgrid picks another port each time that a place is"
                + " acquired; 'labgrid-client export' shows it.";
        for (int tries = 1; ; tries++) {
            try {
                return Rfc2217Channel.open(name(), server.connect(advice), settings, dtr, rts);
            } catch (ControllerException e) {
                if (e.kind() != ControllerException.Kind.PORT_BUSY || tries == TRIES_WHILE_BUSY) {
                    throw e;
                }
                timebase().sleep(PAUSE);
            }
        }
    }
}
