package dev.airocbridge.bench.report;

import dev.airocbridge.hci.util.Text;

/** Builds HTML and SVG. Whatever is passed as an argument stays text. */
final class Markup {
    private final StringBuilder out = new StringBuilder();

    /** Appends the template, with each {@code {}} replaced by the next argument, escaped. */
    Markup add(String template, Object... arguments) {
        int from = 0;
        for (Object argument : arguments) {
            int at = template.indexOf("{}", from);
            out.append(template, from, at).append(text(argument));
            from = at + 2;
        }
        out.append(template, from, template.length());
        return this;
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

    @Override
    public String toString() {
        return out.toString();
    }
}
