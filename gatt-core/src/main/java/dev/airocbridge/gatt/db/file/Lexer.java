package dev.airocbridge.gatt.db.file;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Cuts C text into logical lines of tokens. It is lenient, since most of a firmware's file has nothing to do with the
 * table.
 */
final class Lexer {
    private static final Set<String> PAIRS = Set.of("##", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||");
    private static final char SPLICE = '\r'; // marks a continued line; a Source holds no CR

    private final String text;
    private final Budget budget;
    private Place place;
    private int at;

    Lexer(String text, Place start, Budget budget) {
        this.text = text.replaceAll("\\\\[ \\t]*+\\n", String.valueOf(SPLICE));
        this.place = start;
        this.budget = budget;
    }

    boolean hasLine() {
        return at < text.length();
    }

    List<Token> line() {
        List<Token> tokens = new ArrayList<>();
        boolean spaced = true;
        while (hasLine() && peek() != '\n') {
            int start = at;
            Place first = place;
            char c = take();
            if (Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0) {
                spaced = true;
            } else if (c == '/' && (peek() == '/' || peek() == '*')) {
                skipComment(first);
                spaced = true;
            } else {
                Token.Kind kind = finishToken(c);
                budget.spend(1, first);
                String spelling = text.substring(start, at).replace(String.valueOf(SPLICE), "");
                tokens.add(new Token(kind, spelling, first, spaced, null));
                spaced = false;
            }
        }
        take();
        return tokens;
    }

    private Token.Kind finishToken(char first) {
        if (isWordPart(first)) {
            boolean number = first >= '0' && first <= '9';
            while (isWordPart(peek()) || (number && peek() == '.')) {
                take();
            }
            return number ? Token.Kind.NUMBER : Token.Kind.NAME;
        }
        if (first == '"' || first == '\'') {
            while (hasLine() && peek() != '\n') {
                char c = take();
                if (c == first) {
                    return first == '"' ? Token.Kind.STRING : Token.Kind.CHARACTER;
                } else if (c == '\\') {
                    take();
                }
            }
        } else if (PAIRS.contains("" + first + peek())) {
            take();
        }
        return Token.Kind.MARK;
    }

    private void skipComment(Place start) {
        if (take() == '/') {
            while (hasLine() && peek() != '\n') {
                take();
            }
            return;
        }
        while (take() != '*' || peek() != '/') {
            if (!hasLine()) {
                throw start.fault("this comment never ends");
            }
        }
        take();
    }

    private static boolean isWordPart(char c) {
        return c == '_' || Character.isLetterOrDigit(c);
    }

    /** The next character, past any spliced line ends; 0 at the end. */
    private char peek() {
        while (hasLine() && text.charAt(at) == SPLICE) {
            at++;
            nextLine();
        }
        return hasLine() ? text.charAt(at) : 0;
    }

    private char take() {
        char c = peek();
        at = Math.min(at + 1, text.length());
        if (c == '\n') {
            nextLine();
        }
        return c;
    }

    private void nextLine() {
        place = new Place(place.file(), place.line() + 1);
    }
}
