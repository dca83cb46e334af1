package dev.airocbridge.att;

import dev.airocbridge.att.internal.Bearer;
import dev.airocbridge.att.internal.ClientHandler;
import java.util.ArrayList;
import java.util.List;

/** A client that writes down each value as {@code handle: bytes}. */
public final class Heard implements ClientHandler {
    private final List<String> values = new ArrayList<>();

    public static List<String> on(AttRig rig) {
        Heard heard = new Heard();
        rig.bearers.setClient(heard);
        return heard.values;
    }

    @Override
    public void onNotification(Value value) {
        values.add(value.handle() + ": " + value);
    }

    @Override
    public void onIndication(Bearer bearer, Value value) {
        onNotification(value);
        bearer.confirm();
    }
}
