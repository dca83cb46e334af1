package dev.airocbridge.gatt.db.file;

import dev.airocbridge.hci.error.BadFileException;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;

/** Evaluates a C integer constant expression, in 64 signed bits. */
final class Expression {
    private static final List<List<String>> LOOSEST_FIRST = List.of(
            List.of("||"),
            List.of("&&"),
            List.of("|"),
            List.of("^"),
            List.of("&"),
            List.of("==", "!="),
            List.of("<", ">", "<=", ">="),
            List.of("<<", ">>"),
            List.of("+", "-"),
            List.of("*", "/", "%"));
    private static final Pattern TYPE =
            Pattern.compile("\\w+_t|U?INT\\d+|BYTE|const|unsigned|signed|char|short|int|long");

    private final List<Token> tokens;
    private final Place place;
    private final ToLongFunction<Token> names;
    private final ToLongFunction<Token> sizes;
    private int at;
    private int depth;

    /** Whether this is an operand that C would not evaluate, where dividing by zero does no harm. */
    private boolean skipped;

    private Expression(List<Token> tokens, Place place, ToLongFunction<Token> names, ToLongFunction<Token> sizes) {
        this.tokens = tokens;
        this.place = place;
        this.names = names;
        this.sizes = sizes;
    }

    static long evaluate(List<Token> tokens, Place place, ToLongFunction<Token> names, ToLongFunction<Token> sizes) {
        Expression expression = new Expression(tokens, place, names, sizes);
        long value = expression.conditional();
        if (expression.at < tokens.size()) {
            throw unexpected(tokens.get(expression.at));
        }
        return value;
    }

    /** The size in bytes of a fixed-width integer type, or 0 if the name does not tell. */
    static int sizeOf(String type) {
        if (type.matches("(?i)u?int(8|16|32|64)(_t)?")) {
            return Integer.parseInt(type.replaceAll("\\D", "")) / 8;
        }
        return type.equals("char") || type.equals("BYTE") ? 1 : type.equals("short") ? 2 : 0;
    }

    private long conditional() {
        Budget.checkDepth(++depth, place, "expressions");
        long value = binary(0);
        if (accept("?")) {
            boolean before = skipped;
            skipped = before || value == 0;
            long yes = conditional();
            expect(":");
            skipped = before || value != 0;
            long no = conditional();
            skipped = before;
            value = value != 0 ? yes : no;
        }
        depth--;
        return value;
    }

    private long binary(int level) {
        if (level == LOOSEST_FIRST.size()) {
            return unary();
        }
        long left = binary(level + 1);
        while (at < tokens.size()
                && LOOSEST_FIRST.get(level).contains(tokens.get(at).text())) {
            Token operator = take();
            boolean before = skipped;
            skipped |= operator.is(left == 0 ? "&&" : "||");
            long right = binary(level + 1);
            skipped = before;
            left = apply(operator, left, right);
        }
        return left;
    }

    private long apply(Token operator, long a, long b) {
        if (b == 0 && (operator.is("/") || operator.is("%"))) {
            if (skipped) {
                return 0;
            }
            throw operator.place().fault("division by zero");
        }
        return switch (operator.text()) {
            case "|" -> a | b;
            case "^" -> a ^ b;
            case "&" -> a & b;
            case "<<" -> a << b;
            case ">>" -> a >> b;
            case "+" -> a + b;
            case "-" -> a - b;
            case "*" -> a * b;
            case "/" -> a / b;
            case "%" -> a % b;
            default -> compare(operator.text(), a, b) ? 1 : 0;
        };
    }

    private static boolean compare(String operator, long a, long b) {
        return switch (operator) {
            case "||" -> a != 0 || b != 0;
            case "&&" -> a != 0 && b != 0;
            case "==" -> a == b;
            case "!=" -> a != b;
            case "<" -> a < b;
            case ">" -> a > b;
            case "<=" -> a <= b;
            default -> a >= b;
        };
    }

    private long unary() {
        Budget.checkDepth(++depth, place, "expressions");
        Token token = take();
        long value = switch (token.text()) {
            case "+" -> unary();
            case "-" -> -unary();
            case "~" -> ~unary();
            case "!" -> unary() == 0 ? 1 : 0;
            case "(" -> atType() ? cast() : closed(conditional());
            case "sizeof" -> accept("(") ? closed(sizes.applyAsLong(take())) : sizes.applyAsLong(take());
            default ->
                switch (token.kind()) {
                    case NAME -> names.applyAsLong(token);
                    case NUMBER -> Literals.number(token);
                    case CHARACTER -> Literals.character(token);
                    case STRING, MARK -> throw unexpected(token);
                };
        };
        depth--;
        return value;
    }

    private boolean atType() {
        return at < tokens.size() && TYPE.matcher(tokens.get(at).text()).matches();
    }

    private long cast() {
        int size = 0;
        boolean unsigned = false;
        while (atType()) {
            String word = take().text();
            size = Math.max(size, sizeOf(word));
            unsigned |= word.matches("(?i)u.*|BYTE");
        }
        expect(")");
        int unused = size == 0 ? 0 : 64 - 8 * size;
        long shifted = unary() << unused;
        return unsigned ? shifted >>> unused : shifted >> unused;
    }

    private long closed(long value) {
        expect(")");
        return value;
    }

    private boolean accept(String text) {
        boolean found = at < tokens.size() && tokens.get(at).is(text);
        at += found ? 1 : 0;
        return found;
    }

    private void expect(String text) {
        Token token = take();
        if (!token.is(text)) {
            throw unexpected(token);
        }
    }

    private Token take() {
        if (at == tokens.size()) {
            throw place.fault("a number is missing here");
        }
        return tokens.get(at++);
    }

    private static BadFileException unexpected(Token token) {
        return token.place().fault("unexpected " + Place.quote(token.text()) + " in a constant expression");
    }
}
