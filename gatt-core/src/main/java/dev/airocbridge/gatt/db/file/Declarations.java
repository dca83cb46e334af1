package dev.airocbridge.gatt.db.file;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The enums, constants and arrays of preprocessed C. A declaration that cannot be understood is an error only if it is
 * used.
 */
final class Declarations {
    private static final int MAX_ARRAY_BYTES = 1 << 20;

    /** What one ignored error costs of the token budget, since it holds a stack trace. */
    private static final int FAULT_COST = 40;

    /** The lines of one file from one token to another. */
    record Extent(Place first, Place last) {
        boolean holds(Place place) {
            return place.file().equals(first.file()) && place.line() >= first.line() && place.line() <= last.line();
        }
    }

    /** {@code type name[size] = {items}}, where the size or the items may be absent. */
    record Array(String type, Token name, List<Token> size, List<Token> items, Extent extent) {
        /** The size of one item in bytes. An unknown type counts as one byte. */
        int itemSize() {
            return Math.max(1, Expression.sizeOf(type));
        }
    }

    private record Constant(LongSupplier value, Extent extent) {}

    private final List<Token> tokens;
    private final Headers headers;
    private final Budget budget = new Budget();
    private final Map<String, Constant> constants = new HashMap<>();
    private final Map<String, Array> arrays = new LinkedHashMap<>();
    private final Map<String, Array> variables = new HashMap<>();
    private final Map<String, List<String>> structures = new HashMap<>();
    private final Set<Extent> used = new LinkedHashSet<>();
    private int depth;

    Declarations(List<Token> tokens, Headers headers) {
        this.tokens = tokens;
        this.headers = headers;
        int at = 0;
        int nesting = 0;
        while (at < tokens.size()) {
            nesting += tokens.get(at).nesting();
            if (nesting <= 0) {
                declareVariable(at);
                declareStructure(at);
            }
            at = declare(at) + 1;
        }
        used.clear();
    }

    Collection<Array> arrays() {
        return arrays.values();
    }

    @Nullable
    Array array(String name) {
        return arrays.get(name);
    }

    /** A variable of an integer type outside any function, as an array of one item. */
    @Nullable
    Array variable(String name) {
        return variables.get(name);
    }

    /** The names of a structure's members, in order; none if it is not declared. */
    List<String> members(String type) {
        return structures.getOrDefault(type, List.of());
    }

    /** Charges the budget for an error that the caller ignores, which bounds the number of such errors. */
    void chargeForFault(Place place) {
        budget.spend(FAULT_COST, place);
    }

    int number(List<Token> expression, Place place, String what, int max) {
        long value = evaluate(expression, place);
        if (value < 0 || value > max) {
            throw place.fault(String.format("%s must be 0 to 0x%X, not 0x%X", what, max, value));
        }
        return (int) value;
    }

    /** Whether this place is within a declaration that has been used. */
    boolean affects(Place place) {
        budget.spend(used.size() / 100, place);
        return used.stream().anyMatch(extent -> extent.holds(place));
    }

    long evaluate(List<Token> expression, Place place) {
        budget.spend(expression.size(), place);
        return Expression.evaluate(expression, place, this::valueOf, this::sizeOf);
    }

    /** The array's memory, little-endian. */
    byte[] bytes(Array array) {
        Place place = array.name().place();
        used.add(array.extent());
        Budget.checkDepth(depth, place, "arrays");
        depth += Budget.MAX_DEPTH / 4; // each level is a whole expression on the stack
        try {
            long size = array.size().isEmpty() ? 0 : evaluate(array.size(), place);
            if (size < 0 || size > MAX_ARRAY_BYTES) {
                throw place.fault("an array of " + size + " items is too large; the limit is " + MAX_ARRAY_BYTES);
            }
            byte[] memory = initialize(array, size == 0 ? MAX_ARRAY_BYTES : (int) size, place);
            budget.spend((int) size / 16, place);
            return size == 0 ? memory : Arrays.copyOf(memory, (int) size * array.itemSize());
        } finally {
            depth -= Budget.MAX_DEPTH / 4;
        }
    }

    /** Items follow one another, but a designator, {@code [2] =} or GCC's {@code [2 ... 5] =}, moves on or back. */
    private byte[] initialize(Array array, int size, Place place) {
        byte[] memory = new byte[0];
        int position = 0;
        int end = 0;
        for (List<Token> item : Token.split(array.items())) {
            List<Token> value = item;
            int times = 1;
            int close = !item.isEmpty() && item.get(0).is("[") ? Token.closing(item, 0) : item.size();
            if (close + 1 < item.size() && item.get(close + 1).is("=")) {
                List<Token> range = item.subList(1, close);
                List<Token> from = range.stream()
                        .takeWhile(token -> !token.text().startsWith("."))
                        .toList();
                List<Token> to = range.stream()
                        .skip(from.size())
                        .dropWhile(token -> token.text().startsWith("."))
                        .toList();
                int first = number(from, place, "an index", size - 1);
                times = to.isEmpty() ? 1 : number(to, place, "an index", size - 1) - first + 1;
                position = first * array.itemSize();
                value = item.subList(close + 2, item.size());
            }
            ByteWriter out = new ByteWriter();
            append(out, value, array.itemSize(), place);
            byte[] bytes = out.toArray();
            for (int i = 0; i < times; i++) {
                budget.spend((i > 0 ? 1 : 0) + (Math.max(0, position - end) + bytes.length) / 16, place);
                end = Math.max(end, position + bytes.length);
                memory = end > memory.length ? Arrays.copyOf(memory, Math.max(end, 2 * memory.length)) : memory;
                System.arraycopy(bytes, 0, memory, position, bytes.length);
                position += bytes.length;
            }
        }
        return Arrays.copyOf(memory, end);
    }

    private void append(ByteWriter out, List<Token> item, int width, Place place) {
        if (!item.isEmpty() && item.stream().allMatch(token -> token.kind() == Token.Kind.STRING)) {
            item.forEach(string -> out.bytes(Literals.bytes(string)));
            out.u8(0);
        } else if (item.size() == 1 && item.get(0).kind() == Token.Kind.CHARACTER && width == 1) {
            out.bytes(Literals.bytes(item.get(0)));
        } else {
            long value = evaluate(item, place);
            for (int i = 0; i < width; i++) {
                out.u8((int) (value >> (8 * i)) & 0xFF);
            }
        }
    }

    BadFileException unknown(Token name) {
        Token written = name.written();
        String use = written.equals(name) ? "" : " (in " + written.text() + " at " + written.place() + ")";
        return name.place().fault("unknown symbol " + Place.quote(name.text()) + use + ". " + headers.advice());
    }

    private long valueOf(Token name) {
        Constant constant = constants.get(name.text());
        if (constant != null) {
            used.add(constant.extent());
            return constant.value().getAsLong();
        }
        Integer known = SdkNames.number(name.text());
        if (known == null) {
            throw unknown(name);
        }
        return known;
    }

    private long sizeOf(Token name) {
        Array array = arrays.getOrDefault(name.text(), variables.get(name.text()));
        if (array == null && Expression.sizeOf(name.text()) == 0) {
            throw unknown(name);
        }
        return array == null ? Expression.sizeOf(name.text()) : bytes(array).length;
    }

    /** Takes in any declaration that starts here, and returns the index of its last token. */
    private int declare(int at) {
        if (is(at, "enum")) {
            int open = is(at + 1, "{") ? at + 1 : is(at + 2, "{") ? at + 2 : find(at, "{", ";", ")");
            return is(open, "{") ? declareEnum(open) : at;
        }
        if (at == 0 || !tokens.get(at).isName() || !tokens.get(at - 1).isName() || is(at - 1, "return")) {
            return at;
        }
        if (is(at + 1, "[")) {
            return declareArray(at);
        }
        if (is(at + 1, "=")
                && (is(at - 1, "const") || is(at - 2, "const") || is(at - 3, "const"))
                && !is(at + 2, "{")) {
            int end = find(at, ";", ",");
            List<Token> value = tokens.subList(at + 2, end);
            LongSupplier constant =
                    evaluateNow(() -> evaluate(value, tokens.get(at).place()));
            constants.putIfAbsent(tokens.get(at).text(), new Constant(constant, extent(at, end - 1)));
            return end;
        }
        return at;
    }

    private void declareVariable(int at) {
        if (at == 0
                || !tokens.get(at).isName()
                || !(is(at + 1, "=") || is(at + 1, ";"))
                || is(at - 2, "extern")
                || is(at - 3, "extern")) {
            return;
        }
        String type = tokens.get(at - 1).text();
        if (Expression.sizeOf(type) > 0) {
            int end = find(at, ";", ",");
            Token name = tokens.get(at);
            List<Token> one = List.of(new Token(Token.Kind.NUMBER, "1", name.place(), false, null));
            variables.put(
                    name.text(),
                    new Array(type, name, one, tokens.subList(Math.min(at + 2, end), end), extent(at, end - 1)));
        }
    }

    /** Takes in {@code struct tag {...} name}, under both names. */
    private void declareStructure(int at) {
        int open = is(at + 1, "{") ? at + 1 : at + 2;
        if (!is(at, "struct") || !is(open, "{")) {
            return;
        }
        int close = Token.closing(tokens, open);
        budget.spend(close - open, tokens.get(at).place());
        List<String> members = new ArrayList<>();
        String name = "";
        for (int i = open + 1; i < close; i++) {
            if (tokens.get(i).nesting() > 0) {
                i = Token.closing(tokens, i);
            } else if (tokens.get(i).isName()) {
                name = tokens.get(i).text();
            } else if (is(i, ";") || is(i, ",")) {
                members.add(name);
            }
        }
        structures.put(tokens.get(open - 1).text(), members);
        if (close + 1 < tokens.size()) {
            structures.put(tokens.get(close + 1).text(), members);
        }
    }

    private int declareEnum(int open) {
        int close = Token.closing(tokens, open);
        LongSupplier next = () -> 0;
        for (List<Token> item : Token.split(tokens.subList(open + 1, close))) {
            if (item.isEmpty()) {
                continue;
            }
            Token name = item.get(0);
            LongSupplier value = item.size() == 1
                    ? next
                    : evaluateNow(() -> item.get(1).is("=")
                            ? evaluate(item.subList(2, item.size()), name.place())
                            : evaluate(item, name.place()));
            constants.put(name.text(), new Constant(value, extent(open, close)));
            next = evaluateNow(() -> value.getAsLong() + 1);
        }
        return close;
    }

    private int declareArray(int at) {
        int close = Token.closing(tokens, at + 1);
        int equals = find(close, "=", ";", ")", ",");
        int end = close;
        List<Token> items = new ArrayList<>();
        if (is(equals, "=")) {
            boolean braces = is(equals + 1, "{");
            end = braces ? Token.closing(tokens, equals + 1) : find(equals, ";");
            items = tokens.subList(equals + (braces ? 2 : 1), end);
        }
        Token name = tokens.get(at);
        String type =
                tokens.get(is(at - 1, "const") && at > 1 ? at - 2 : at - 1).text();
        Array array = new Array(
                type, name, tokens.subList(at + 2, close), items, extent(at, Math.min(end, tokens.size() - 1)));
        if (is(equals, "=")) {
            // The first stays: a later one of the same name is local to some function.
            arrays.merge(name.text(), array, (old, fresh) -> old.items().isEmpty() ? fresh : old);
        } else if (is(equals, ";") && !array.size().isEmpty() && !is(at - 2, "extern") && !is(at - 3, "extern")) {
            arrays.putIfAbsent(name.text(), array);
        }
        return end;
    }

    /**
     * Evaluates the expression now, while the names have their present meaning. An error is thrown only when the value
     * is used.
     */
    private LongSupplier evaluateNow(LongSupplier expression) {
        try {
            long value = expression.getAsLong();
            return () -> value;
        } catch (BadFileException e) {
            budget.spend(FAULT_COST, tokens.get(0).place());
            return () -> {
                throw e;
            };
        }
    }

    /** The index of the first of these punctuation marks after {@code from} and outside brackets, or else the end. */
    private int find(int from, String... marks) {
        List<String> wanted = List.of(marks);
        int at = from + 1;
        while (at < tokens.size() && !wanted.contains(tokens.get(at).text())) {
            at = (is(at, "(") ? Token.closing(tokens, at) : at) + 1;
        }
        budget.spend(at - from, tokens.get(from).place());
        return at;
    }

    private boolean is(int at, String text) {
        return at >= 0 && at < tokens.size() && tokens.get(at).is(text);
    }

    private Extent extent(int first, int last) {
        return new Extent(
                tokens.get(first).written().place(), tokens.get(last).written().place());
    }
}
