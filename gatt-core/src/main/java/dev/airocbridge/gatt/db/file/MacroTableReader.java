package dev.airocbridge.gatt.db.file;

import dev.airocbridge.gatt.db.file.Declarations.Array;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Finds the GATT table in a C file, generated or written by hand, and the look-up table that holds its values. */
final class MacroTableReader {
    private static final String USUAL_NAME = "gatt_database";

    private final Draft draft;
    private final ImportOptions options;

    MacroTableReader(Draft draft, ImportOptions options) {
        this.draft = draft;
        this.options = options;
    }

    void read(Source source) {
        Headers headers = new Headers(source.file(), options.includeFolders);
        Preprocessor preprocessor = new Preprocessor(draft, options, headers);
        List<Token> tokens = preprocessor.run(source);
        Declarations declarations = new Declarations(tokens, headers);
        TableRows rows = new TableRows(draft, declarations);
        List<Array> tables = choose(declarations);
        for (Array table : tables) {
            if (table.items().stream().anyMatch(MacroTableReader::isTableMacro)) {
                rows.addAll(table.items());
            } else {
                draft.addTable(table.name().place(), declarations.bytes(table));
            }
        }
        if (tables.isEmpty()) {
            rows.addAll(fragment(tokens, preprocessor.uncertainGroups()));
        }
        new ValueTables(draft, declarations, rows.attributes()).addAll();
        for (Preprocessor.UncertainGroup uncertain : preprocessor.uncertainGroups()) {
            if (uncertain.holdsTable()
                    || declarations.affects(uncertain.place())
                    || tables.stream().anyMatch(table -> table.extent().holds(uncertain.place()))) {
                draft.warn(uncertain.place(), describe(uncertain));
            }
        }
    }

    private List<Array> choose(Declarations declarations) {
        List<Array> found = declarations.arrays().stream()
                .filter(array -> array.items().stream().anyMatch(MacroTableReader::isTableMacro)
                        || (array.name().is(USUAL_NAME) && !array.items().isEmpty()))
                .toList();
        String names = found.stream().map(array -> array.name().text()).collect(Collectors.joining(", "));
        if (options.tables.isEmpty()) {
            if (found.size() > 1) {
                throw draft.file()
                        .fault("there are several tables: " + names
                                + ". Choose one or more with --table NAME. In Java: ImportOptions.withTable.");
            }
            return found;
        }
        List<Array> chosen = new ArrayList<>();
        for (String name : options.tables) {
            Array array = declarations.array(name);
            if (array == null) {
                throw draft.file()
                        .fault("no array is named " + Place.quote(name)
                                + (names.isEmpty() ? "" : "; there is " + names));
            }
            chosen.add(array);
        }
        return chosen;
    }

    /** Rows with no array around them, as in a file that is included between its braces. */
    private List<Token> fragment(List<Token> tokens, List<Preprocessor.UncertainGroup> uncertainGroups) {
        for (int start = 0; start < tokens.size(); start++) {
            if (isTableMacro(tokens.get(start))) {
                int end = start;
                while (end < tokens.size()
                        && !tokens.get(end).is("}")
                        && !tokens.get(end).is(";")) {
                    end++;
                }
                return tokens.subList(start, end);
            }
        }
        for (Preprocessor.UncertainGroup uncertain : uncertainGroups) {
            if (uncertain.holdsTable()) {
                throw uncertain.place().fault("no GATT table is left: " + describe(uncertain));
            }
        }
        throw draft.file()
                .fault("no GATT table found. Name a .cybt, a .bin, or the C file that has the PRIMARY_SERVICE_UUID16"
                        + " rows (cycfg_gatt_db.c, not its header)");
    }

    private static boolean isTableMacro(Token token) {
        return TableMacro.named(token.text()) != null;
    }

    private static String describe(Preprocessor.UncertainGroup uncertain) {
        return "the table depends on " + String.join(" and ", uncertain.names())
                + ", taken as undefined. Use -D if the firmware's build defines it. In Java: ImportOptions.withSymbol.";
    }
}
