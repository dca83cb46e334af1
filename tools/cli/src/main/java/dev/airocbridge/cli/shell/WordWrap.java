package dev.airocbridge.cli.shell;

import java.util.stream.Collectors;

/** Breaks long lines between words, where the terminal would break them inside one. */
final class WordWrap {
    private static final String INDENT = "    ";
    private static final int NARROWEST = 40;

    private WordWrap() {}

    /**
     * Wraps text to the width. Continuation lines are indented. A word that is longer than a line, such as a value,
     * stays whole.
     */
    static String of(String text, int width) {
        return width < NARROWEST
                ? text
                : text.lines().map(line -> wrap(line, width) + "\n").collect(Collectors.joining());
    }

    private static String wrap(String line, int width) {
        StringBuilder done = new StringBuilder();
        String rest = line;
        while (rest.length() > width) {
            int space = rest.lastIndexOf(' ', width);
            if (space < width / 2) {
                break;
            }
            done.append(rest.substring(0, space).stripTrailing()).append('\n');
            rest = INDENT + rest.substring(space + 1);
        }
        return done + rest;
    }
}
