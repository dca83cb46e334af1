package dev.airocbridge.gatt.db.file;

import dev.airocbridge.gatt.db.AttributeBuilder;
import dev.airocbridge.gatt.db.file.Declarations.Array;
import dev.airocbridge.hci.error.BadFileException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads the attributes' values from the arrays of structures that hold them: the Configurator's look-up table, and an
 * application's own, whose members are recognized by their names. A value that is not understood gives a warning.
 */
final class ValueTables {
    private static final List<String> LOOKUP_MEMBERS = List.of("handle", "max_len", "cur_len", "p_data");

    private final Draft draft;
    private final Declarations declarations;
    private final Map<Integer, AttributeBuilder<?>> attributes;
    private final Set<Integer> given = new HashSet<>();

    ValueTables(Draft draft, Declarations declarations, Map<Integer, AttributeBuilder<?>> attributes) {
        this.draft = draft;
        this.declarations = declarations;
        this.attributes = attributes;
    }

    void addAll() {
        for (Array table : declarations.arrays()) {
            if (isLookupTable(table)) {
                rows(table).forEach(row -> addLookupRow(row, table.name().place()));
            }
        }
        for (Array table : declarations.arrays()) {
            if (!isLookupTable(table) && Expression.sizeOf(table.type()) == 0) {
                List<String> members = declarations.members(table.type());
                rows(table).stream().filter(ValueTables::isBraced).forEach(row -> addOtherRow(row, members, table));
            }
        }
    }

    private static boolean isLookupTable(Array array) {
        return array.type().equals("gatt_db_lookup_table_t") || array.name().is("app_gatt_db_ext_attr_tbl");
    }

    /** The table's rows, without designators such as the {@code [2] =} of {@code [2] = {...}}. */
    private static List<List<Token>> rows(Array table) {
        return Token.split(table.items()).stream()
                .map(row -> row.isEmpty() || !row.get(0).is("[")
                        ? row
                        : row.subList(Math.min(row.size(), Token.closing(row, 0) + 2), row.size()))
                .toList();
    }

    private static boolean isBraced(List<Token> row) {
        return row.size() >= 2 && row.get(0).is("{");
    }

    /**
     * A row's cells by member name, from a designator such as {@code .max_len =} or else by position. A cell past the
     * known members is named "#" and its position.
     */
    private static Map<String, List<Token>> cells(List<Token> row, List<String> members) {
        Map<String, List<Token>> cells = new LinkedHashMap<>();
        int position = 0;
        for (List<Token> cell : isBraced(row) ? Token.split(row.subList(1, row.size() - 1)) : List.<List<Token>>of()) {
            if (cell.size() > 3 && cell.get(0).is(".")) {
                cells.put(cell.get(1).text(), cell.subList(3, cell.size()));
                position = members.indexOf(cell.get(1).text());
            } else if (!cell.isEmpty()) {
                cells.put(position < members.size() ? members.get(position) : "#" + position, cell);
            }
            position++;
        }
        return cells;
    }

    private void addLookupRow(List<Token> row, Place table) {
        Place place = row.isEmpty() ? table : row.get(0).written().place();
        if (!row.isEmpty() && !row.get(0).is("{")) {
            throw row.get(0).isName() ? declarations.unknown(row.get(0)) : place.fault("expected a row in braces");
        }
        Map<String, List<Token>> cells = cells(row, LOOKUP_MEMBERS);
        if (!cells.keySet().equals(Set.copyOf(LOOKUP_MEMBERS))) {
            draft.warn(place, "this row is not {handle, max_len, cur_len, p_data}, and is ignored");
            return;
        }
        List<List<Token>> ordered = LOOKUP_MEMBERS.stream().map(cells::get).toList();
        int handle = declarations.number(ordered.get(0), place, "a handle", 0xFFFF);
        add(place, handle, ordered.get(1), ordered.get(2), ordered.get(3));
    }

    /** Any array of structures may come here, so a row counts only if it has an attribute's handle and an address. */
    private void addOtherRow(List<Token> row, List<String> members, Array table) {
        Place place = row.get(0).written().place();
        Map<String, List<Token>> cells = cells(row, members);
        int handle = handleIn(take(cells, "(?i).*(handle|hdl).*|#0"), place);
        List<String> addresses = cells.keySet().stream()
                .filter(name -> Pointer.isAddress(cells.getOrDefault(name, List.of()), declarations))
                .toList();
        if (!attributes.containsKey(handle) || given.contains(handle)) {
            return;
        }
        // An array from another file is not recognized as an address, so go by the member's name.
        List<Token> data =
                addresses.size() == 1 ? cells.remove(addresses.get(0)) : take(cells, "(?i)p_.*|.*(data|val(ue)?|ptr)");
        if (data == null && addresses.isEmpty() && !table.type().equals("attribute_t")) {
            return;
        }
        List<Token> maxLength = take(cells, "(?i).*max.*");
        List<Token> length = take(cells, cells.size() == 1 ? "(?i).*(len|size).*|#.*" : "(?i).*(len|size).*");
        String fault = "the value of handle " + Draft.hex(handle) + " in "
                + Place.quote(table.name().text()) + " was not understood, and starts empty: ";
        if (data == null || length == null) {
            draft.warn(place, fault + "no length and address could be told in its row");
            return;
        }
        try {
            add(place, handle, maxLength == null ? length : maxLength, length, data);
        } catch (BadFileException e) {
            draft.warn(place, fault + e.getMessage());
        }
    }

    /** Removes the first cell whose member's name matches. */
    private static @Nullable List<Token> take(Map<String, List<Token>> cells, String pattern) {
        return cells.keySet().stream()
                .filter(name -> name.matches(pattern))
                .findFirst()
                .map(cells::remove)
                .orElse(null);
    }

    /** The handle in this cell, or 0 if the cell is missing or holds no handle. */
    private int handleIn(@Nullable List<Token> cell, Place place) {
        try {
            return cell == null ? 0 : declarations.number(cell, place, "a handle", 0xFFFF);
        } catch (BadFileException notConstant) {
            declarations.chargeForFault(place);
            return 0;
        }
    }

    private void add(Place place, int handle, List<Token> maxCell, List<Token> lengthCell, List<Token> data) {
        AttributeBuilder<?> attribute = attributes.get(handle);
        if (attribute == null) {
            return; // a value for a service that is not in this build or this table
        }
        int maxLength = declarations.number(maxCell, place, "a length", 0xFFFF);
        int length = declarations.number(lengthCell, place, "a length", 0xFFFF);
        if (length > maxLength) {
            throw place.fault("the current length " + length + " is above the maximum " + maxLength);
        }
        draft.value(place, attribute, length == 0 ? new byte[0] : bytesAt(data, length, handle, place), maxLength);
        given.add(handle);
    }

    /** The first {@code length} bytes at the address in {@code data}. Zeros stand for what cannot be found. */
    private byte[] bytesAt(List<Token> data, int length, int handle, Place place) {
        String value = "the value of handle " + Draft.hex(handle);
        String written = Place.quote(Token.spelling(data));
        Pointer pointer = Pointer.parse(data, declarations, place);
        if (pointer == null) {
            if (!Token.spelling(data).matches("(\\([\\w ]+\\* ?\\) ?)?(NULL|0)")) {
                draft.warn(
                        place,
                        written + " is no array in this file, nor a place in one; " + value + " starts as zeros");
            }
            return new byte[length];
        }
        if (Expression.sizeOf(pointer.target().type()) == 0) {
            draft.warn(
                    place,
                    "the size of " + Place.quote(pointer.target().type()) + " is unknown, so " + value
                            + " has one byte for each item");
        }
        byte[] memory = declarations.bytes(pointer.target());
        boolean inside = pointer.offset() >= 0 && pointer.offset() <= memory.length;
        if (!inside || pointer.offset() + length > memory.length) {
            draft.warn(
                    place,
                    value + ", " + length + " bytes at " + written + ", does not lie within its " + memory.length
                            + "-byte array; zeros stand for the rest");
        }
        int start = (int) pointer.offset();
        return inside ? Arrays.copyOfRange(memory, start, start + length) : new byte[length];
    }
}
