package dev.airocbridge.bench.report;

import dev.airocbridge.hci.util.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;

/** Writes HTML and SVG. Every argument is escaped. */
final class Markup {
    private static final int BATCH = 8192;

    private final Writer target;
    private final StringBuilder out = new StringBuilder();

    Markup(Writer target) {
        this.target = target;
    }

    /** Appends the template, with each {@code {}} replaced by the next argument, escaped. */
    Markup add(String template, Object... arguments) {
        int from = 0;
        for (Object argument : arguments) {
            int at = template.indexOf("{}", from);
            out.append(template, from, at).append(text(argument));
            from = at + 2;
        }
        out.append(template, from, template.length());
        if (out.length() >= BATCH) {
            flush();
        }
        return this;
    }

    void flush() {
        try {
            target.append(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        out.setLength(0);
    }

    private static String text(Object argument) {
        if (argument instanceof Double coordinate) {
            return String.valueOf(Math.round(coordinate * 10) / 10.0);
        }
        return Text.printable(argument.toString())
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }
}
