package dev.airocbridge.gatt.db.file;

import dev.airocbridge.gatt.db.AttributeBuilder;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Permission;
import dev.airocbridge.uuid.Uuid;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns the rows of a C table into attributes. */
final class TableRows {
    private static final int WRITABLE = 0x4C;

    /** A macro call. After expansion a 128-bit UUID is 16 arguments, so the last ones are counted from the end. */
    private record Row(Token name, TableMacro macro, List<List<Token>> arguments) {
        Place place() {
            return name.written().place();
        }

        List<Token> fromEnd(int n) {
            return arguments.get(arguments.size() - n);
        }

        List<List<Token>> uuid() {
            return arguments.subList(macro.before(), arguments.size() - macro.after());
        }

        /** The C name of the handle in this argument, or "" if it is a plain number. */
        String label(int index) {
            Token written = arguments.get(index).get(0).written();
            return written.isName() && !written.equals(name.written()) ? written.text() : "";
        }
    }

    private final Draft draft;
    private final Declarations declarations;
    private final Map<Integer, AttributeBuilder<?>> attributes = new HashMap<>();

    TableRows(Draft draft, Declarations declarations) {
        this.draft = draft;
        this.declarations = declarations;
    }

    void addAll(List<Token> table) {
        for (List<Token> item : Token.split(table)) {
            if (!item.isEmpty()) {
                add(parse(item));
            }
        }
    }

    private Row parse(List<Token> item) {
        Token name = item.get(0);
        TableMacro macro = TableMacro.named(name.text());
        if (macro == null && name.isName()) {
            throw declarations.unknown(name);
        } else if (macro == null || item.size() < 2 || !item.get(1).is("(")) {
            throw name.written()
                    .place()
                    .fault("expected a table macro and its arguments, not " + Place.quote(name.text()));
        }
        int close = Token.closing(item, 1);
        if (close + 1 < item.size()) {
            throw item.get(close + 1)
                    .written()
                    .place()
                    .fault("a comma is missing before "
                            + Place.quote(item.get(close + 1).text()));
        }
        Row row = new Row(name, macro, Token.split(item.subList(2, close)));
        int forUuid = row.arguments().size() - macro.before() - macro.after();
        if (forUuid != Math.min(1, macro.uuidBytes()) && !(forUuid == 16 && macro.uuidBytes() == 16)) {
            int expected = macro.before() + macro.after() + Math.min(1, macro.uuidBytes());
            throw row.place()
                    .fault(name.text() + " takes " + expected + " arguments"
                            + (macro.uuidBytes() == 16 ? ", of which the UUID is 16 bytes" : "")
                            + "; here there are " + row.arguments().size() + " values in all");
        }
        return row;
    }

    private void add(Row row) {
        Place place = row.place();
        int handle = declarations.number(row.arguments().get(0), place, "a handle", 0xFFFF);
        switch (row.macro().kind()) {
            case PRIMARY_SERVICE, SECONDARY_SERVICE ->
                draft.service(place, handle, uuid(row), row.macro().kind() == TableMacro.Kind.PRIMARY_SERVICE)
                        .name(row.label(0));
            case INCLUDE -> {
                int start = declarations.number(row.arguments().get(1), place, "a handle", 0xFFFF);
                int end = declarations.number(row.arguments().get(2), place, "a handle", 0xFFFF);
                draft.include(place, handle, start, end, row.uuid().isEmpty() ? null : uuid(row));
            }
            case CHARACTERISTIC -> {
                int valueHandle = declarations.number(row.arguments().get(1), place, "a handle", 0xFFFF);
                int properties = declarations.number(row.fromEnd(2), place, "the properties", 0xFF);
                permit(
                        row,
                        valueHandle,
                        draft.characteristic(place, handle, valueHandle, uuid(row), properties)
                                .name(row.label(0)));
            }
            case DESCRIPTOR ->
                permit(row, handle, draft.descriptor(place, handle, uuid(row)).name(row.label(0)));
            case EXTENDED_PROPERTIES ->
                draft.descriptor(place, handle, GattUuids.EXTENDED_PROPERTIES)
                        .name(row.label(0))
                        .value(new byte[] {
                            (byte) declarations.number(row.fromEnd(1), place, "the extended properties", 0xFF)
                        });
        }
    }

    private void permit(Row row, int handle, AttributeBuilder<?> attribute) {
        int bits = declarations.number(row.fromEnd(1), row.place(), "the permissions", 0xFF);
        if (((bits & WRITABLE) != 0) != row.macro().writable()) {
            draft.warn(
                    row.place(),
                    row.name().text() + (row.macro().writable() ? " has no" : " is not _WRITABLE but has a")
                            + " write permission; the firmware may misread its compiled table");
        }
        attributes.put(handle, attribute.permissions(Permission.fromBits(bits)));
    }

    private Uuid uuid(Row row) {
        List<List<Token>> parts = row.uuid();
        if (parts.size() == 16) {
            byte[] bytes = new byte[16];
            for (int i = 0; i < 16; i++) {
                bytes[i] = (byte) declarations.number(parts.get(i), row.place(), "a byte of a UUID", 0xFF);
            }
            return Uuid.fromWire(bytes);
        }
        List<Token> only = parts.get(0);
        Uuid known = only.size() == 1 && only.get(0).isName()
                ? SdkNames.uuid(only.get(0).text())
                : null;
        if (row.macro().uuidBytes() == 16 && known != null && !known.is16Bit()) {
            return known;
        }
        Uuid uuid = Uuid.of16(declarations.number(only, row.place(), "a 16-bit UUID", 0xFFFF));
        if (row.macro().uuidBytes() == 16) {
            throw row.place().fault(row.name().text() + " needs a UUID of 16 bytes, not " + uuid);
        }
        return uuid;
    }

    /** The characteristics and descriptors so far, by the handle of their value. */
    Map<Integer, AttributeBuilder<?>> attributes() {
        return attributes;
    }
}
