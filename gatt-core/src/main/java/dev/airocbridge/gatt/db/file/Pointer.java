package dev.airocbridge.gatt.db.file;

import dev.airocbridge.gatt.db.file.Declarations.Array;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A constant C address, such as {@code &level[2]} or {@code (uint8_t *) words + 1}.
 *
 * @param target the array, variable or string that it points into
 * @param offset in bytes
 * @param step the bytes by which adding 1 moves it; 0 if that is unknown
 */
record Pointer(Array target, long offset, int step) {
    /** Parses an address. Returns null for an unsupported expression, such as the address of a structure's member. */
    static @Nullable Pointer parse(List<Token> tokens, Declarations declarations, Place place) {
        return new Parser(declarations, place).sum(tokens, 0);
    }

    /** Whether the expression has the look of an address, understood or not. */
    static boolean isAddress(List<Token> tokens, Declarations declarations) {
        for (int i = 0; i < tokens.size(); i++) {
            Token token = tokens.get(i);
            if (token.is("sizeof") && i + 1 < tokens.size()) {
                i = tokens.get(i + 1).is("(") ? Token.closing(tokens, i + 1) : i + 1;
            } else if (token.kind() == Token.Kind.STRING
                    || declarations.array(token.text()) != null
                    || (token.is("&")
                            && (i == 0
                                    || tokens.get(i - 1).is("(")
                                    || (i > 1 && tokens.get(i - 2).is("*"))))) {
                return true;
            }
        }
        return false;
    }

    private @Nullable Pointer plus(long items) {
        return step == 0 || Math.abs(items) > Integer.MAX_VALUE
                ? null
                : new Pointer(target, offset + items * step, step);
    }

    private record Parser(Declarations declarations, Place place) {
        /**
         * Parses a sum in which one term is an address. Evaluating the sum with 0 for that term gives the number of
         * items to add.
         */
        @Nullable
        Pointer sum(List<Token> tokens, int depth) {
            Budget.checkDepth(depth, place, "expressions");
            int start = 0;
            int nesting = 0;
            for (int end = 0; end <= tokens.size(); end++) {
                if (end < tokens.size()
                        && (nesting > 0
                                || !(tokens.get(end).is("+") || tokens.get(end).is("-")))) {
                    nesting += tokens.get(end).nesting();
                } else if (isAddress(tokens.subList(start, end), declarations)) {
                    Pointer base = term(tokens.subList(start, end), depth + 1);
                    if (base == null || end - start == tokens.size()) {
                        return base;
                    }
                    List<Token> rest = new ArrayList<>(tokens.subList(0, start));
                    rest.add(new Token(Token.Kind.NUMBER, "0", place, false, null));
                    rest.addAll(tokens.subList(end, tokens.size()));
                    return base.plus(declarations.evaluate(rest, place));
                } else {
                    start = end + 1;
                }
            }
            return null;
        }

        private @Nullable Pointer term(List<Token> tokens, int depth) {
            Token first = tokens.get(0);
            if (first.is("(")) {
                int close = Token.closing(tokens, 0);
                return close == tokens.size() - 1
                        ? sum(tokens.subList(1, close), depth)
                        : cast(tokens.subList(1, close), sum(tokens.subList(close + 1, tokens.size()), depth));
            }
            if (first.is("&")) {
                return addressOf(tokens.subList(1, tokens.size()));
            }
            if (tokens.stream().allMatch(token -> token.kind() == Token.Kind.STRING)) {
                Declarations.Extent nowhere = new Declarations.Extent(place, place);
                return startOf(new Array("char", first, List.of(), tokens, nowhere));
            }
            return tokens.size() == 1 ? startOf(declarations.array(first.text())) : null;
        }

        private static @Nullable Pointer cast(List<Token> type, @Nullable Pointer operand) {
            if (operand == null || type.isEmpty() || !type.get(type.size() - 1).is("*")) {
                return null;
            }
            int step = type.stream()
                    .mapToInt(word -> word.is("void") ? 1 : Expression.sizeOf(word.text()))
                    .reduce(0, Math::max);
            return new Pointer(operand.target, operand.offset, step);
        }

        private @Nullable Pointer addressOf(List<Token> object) {
            int last = object.size() - 1;
            if (last > 0 && object.get(0).is("(") && Token.closing(object, 0) == last) {
                return object.get(1).is("(") ? null : addressOf(object.subList(1, last));
            }
            Array array = last < 0 ? null : declarations.array(object.get(0).text());
            if (last == 0) {
                return array == null
                        ? startOf(declarations.variable(object.get(0).text()))
                        : new Pointer(array, 0, 0);
            }
            Pointer start = startOf(array);
            return start != null && object.get(1).is("[") && Token.closing(object, 1) == last
                    ? start.plus(declarations.evaluate(object.subList(2, last), place))
                    : null;
        }

        private static @Nullable Pointer startOf(@Nullable Array array) {
            return array == null ? null : new Pointer(array, 0, array.itemSize());
        }
    }
}
