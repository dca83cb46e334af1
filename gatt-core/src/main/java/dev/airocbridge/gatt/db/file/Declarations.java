package dev.airocbridge.gatt.db.file;

import dev.airocbridge.hci.error.BadFileException;
import dev.airocbridge.hci.util.ByteWriter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The enums, constants and arrays of preprocessed C. One that cannot be understood is a fault only if it is used. */
final class Declarations {
    private static final int MAX_ARRAY_BYTES = 1 << 20;

    /** In tokens: a kept fault holds its stack trace. */
    private static final int FAULT_COST = 40;

    /** The lines of one file from one token to another. */
    record Extent(Place first, Place last) {
        boolean holds(Place place) {
            return place.file().equals(first.file()) && place.line() >= first.line() && place.line() <= last.line();
        }
    }

    /** {@code type name[size] = {items}}, where the size or the items may be absent. */
    record Array(String type, Token name, List<Token> size, List<Token> items, Extent extent) {}

    private record Constant(LongSupplier value, Extent extent) {}

    private final List<Token> tokens;
    private final Headers headers;
    private final Budget budget = new Budget();
    private final Map<String, Constant> constants = new HashMap<>();
    private final Map<String, Array> arrays = new LinkedHashMap<>();
    private final Set<Extent> used = new LinkedHashSet<>();
    private int depth;

    Declarations(List<Token> tokens, Headers headers) {
        this.tokens = tokens;
        this.headers = headers;
        int at = 0;
        while (at < tokens.size()) {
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
            int width = Math.max(1, Expression.sizeOf(array.type()));
            ByteWriter out = new ByteWriter();
            Token.split(array.items()).forEach(item -> append(out, item, width, place));
            long size = array.size().isEmpty() ? 0 : evaluate(array.size(), place);
            if (size < 0 || size > MAX_ARRAY_BYTES) {
                throw place.fault("an array of " + size + " items is too large; the limit is " + MAX_ARRAY_BYTES);
            }
            budget.spend((int) (size + out.size()) / 16, place);
            return out.zeros(Math.max(0, (int) size * width - out.size())).toArray();
        } finally {
            depth -= Budget.MAX_DEPTH / 4;
        }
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
        Array array = arrays.get(name.text());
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
            LongSupplier constant = settle(() -> evaluate(value, tokens.get(at).place()));
            constants.putIfAbsent(tokens.get(at).text(), new Constant(constant, extent(at, end - 1)));
            return end;
        }
        return at;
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
                    : settle(() -> item.get(1).is("=")
                            ? evaluate(item.subList(2, item.size()), name.place())
                            : evaluate(item, name.place()));
            constants.put(name.text(), new Constant(value, extent(open, close)));
            next = settle(() -> value.getAsLong() + 1);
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

    /** Evaluates now, while the names mean what they do at this point, but keeps a fault for whoever asks. */
    private LongSupplier settle(LongSupplier expression) {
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

    /** The index of the first of these marks after {@code from} and outside brackets, or else the end. */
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
