package dev.airocbridge.gatt.db.file;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.util.Text;
import java.util.function.Supplier;

/** A line of a file, or with line 0 the whole of it. */
record Place(String file, int line) {
    private static final int QUOTED_CHARS = 100;

    static String quote(String text) {
        return "'" + (text.length() > QUOTED_CHARS ? text.substring(0, QUOTED_CHARS) + "..." : text) + "'";
    }

    String say(String message) {
        return Text.printable(this + ": " + message);
    }

    BadFileException fault(String message) {
        return new BadFileException(say(message));
    }

    /** Runs the step, and reports an {@link IllegalArgumentException} from it as an error at this place. */
    <T> T blame(Supplier<T> step) {
        try {
            return step.get();
        } catch (IllegalArgumentException e) {
            throw new BadFileException(say(String.valueOf(e.getMessage())), e);
        }
    }

    @Override
    public String toString() {
        return line > 0 ? file + ":" + line : file;
    }
}
