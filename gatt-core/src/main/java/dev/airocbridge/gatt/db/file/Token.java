package dev.airocbridge.gatt.db.file;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A C token.
 *
 * @param spaced whether space comes before it, which tells {@code #define A (x)} from {@code #define A(x)}
 * @param from the macro use that produced it, if any
 */
record Token(
        Kind kind,
        String text,
        Place place,
        boolean spaced,
        @Nullable Token from) {
    enum Kind {
        NAME,
        NUMBER,
        CHARACTER,
        STRING,
        MARK
    }

    boolean is(String other) {
        return text.equals(other);
    }

    boolean isName() {
        return kind == Kind.NAME;
    }

    /** The token as the user wrote it, before any macro was expanded. */
    Token written() {
        Token token = this;
        while (token.from != null) {
            token = token.from;
        }
        return token;
    }

    /** Whether this came out of the named macro, which therefore must not expand again. */
    boolean cameFrom(String macro) {
        for (Token use = from; use != null; use = use.from) {
            if (use.is(macro)) {
                return true;
            }
        }
        return false;
    }

    /** 1 for an opening bracket of any shape, -1 for a closing one, else 0. */
    int nesting() {
        return switch (text) {
            case "(", "[", "{" -> 1;
            case ")", "]", "}" -> -1;
            default -> 0;
        };
    }

    static String spelling(List<Token> tokens) {
        StringBuilder text = new StringBuilder();
        tokens.forEach(token -> text.append(token.spaced ? " " : "").append(token.text));
        return text.toString().strip();
    }

    /** The index of the bracket that closes the one at {@code open}. */
    static int closing(List<Token> tokens, int open) {
        int depth = 0;
        for (int i = open; i < tokens.size(); i++) {
            depth += tokens.get(i).nesting();
            if (depth == 0) {
                return i;
            }
        }
        throw tokens.get(open).place.fault("this '" + tokens.get(open).text + "' is never closed");
    }

    /** Splits at the commas outside brackets. A trailing comma adds no item. */
    static List<List<Token>> split(List<Token> tokens) {
        List<List<Token>> items = new ArrayList<>();
        int depth = 0;
        int start = 0;
        for (int i = 0; i < tokens.size(); i++) {
            depth += tokens.get(i).nesting();
            if (depth == 0 && tokens.get(i).is(",")) {
                items.add(tokens.subList(start, i));
                start = i + 1;
            }
        }
        if (start < tokens.size()) {
            items.add(tokens.subList(start, tokens.size()));
        }
        return items;
    }
}
