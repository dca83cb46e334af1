package dev.airocbridge.gatt.db.file;

import dev.airocbridge.uuid.Uuid;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;

/** The part of C's preprocessor that tables need: includes, macros and conditions. */
final class Preprocessor {
    /** An {@code #if} group whose condition used undefined names, which the firmware's build might define. */
    record UncertainGroup(Place place, Set<String> names, boolean holdsTable) {}

    /** An open {@code #if}. */
    private static final class Group {
        final Place place;
        final Set<String> undefined = new LinkedHashSet<>();
        final int tableMacrosBefore;
        boolean active;
        boolean decided;

        Group(Place place, boolean reachable, int tableMacrosBefore) {
            this.place = place;
            this.decided = !reachable;
            this.tableMacrosBefore = tableMacrosBefore;
        }
    }

    private final Draft draft;
    private final Headers headers;
    private final Budget budget = new Budget();
    private final Macros macros = new Macros(budget);
    private final Set<Path> once = new HashSet<>();
    private final List<UncertainGroup> uncertainGroups = new ArrayList<>();
    private final List<Token> unexpanded = new ArrayList<>();
    private final List<Token> output = new ArrayList<>();
    private int tableMacros;

    Preprocessor(Draft draft, ImportOptions options, Headers headers) {
        this.draft = draft;
        this.headers = headers;
        predefine("BIT16_TO_8(v)", "((v) & 0xFF), (((v) >> 8) & 0xFF)");
        options.symbols.forEach(this::predefine);
    }

    private void predefine(String name, String value) {
        StringJoiner body = new StringJoiner(",");
        if (value.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}")) {
            Uuid uuid = Uuid.parse(value);
            for (int i = 0; i < 16; i++) {
                long half = i < 8
                        ? uuid.value().getLeastSignificantBits()
                        : uuid.value().getMostSignificantBits();
                body.add(Long.toString((half >>> (8 * (i % 8))) & 0xFF));
            }
        } else {
            body.add(value);
        }
        macros.define(new Lexer(name + " " + body, new Place("-D " + name, 0), budget).line());
    }

    List<Token> run(Source source) {
        budget.spendOnText(source.text().length(), source.at(0));
        read(source, 0);
        flush();
        return output;
    }

    List<UncertainGroup> uncertainGroups() {
        return uncertainGroups;
    }

    private void read(Source source, int depth) {
        Deque<Group> groups = new ArrayDeque<>();
        Lexer lexer = new Lexer(source.text(), source.at(1), budget);
        while (lexer.hasLine()) {
            List<Token> line = lexer.line();
            boolean active = groups.isEmpty() || groups.element().active;
            if (line.isEmpty() || !line.get(0).is("#")) {
                for (Token token : line) {
                    tableMacros += TableMacro.named(token.text()) == null ? 0 : 1;
                    checkCharset(source, token, active);
                }
                unexpanded.addAll(active ? line : List.of());
            } else if (line.size() > 1 && line.get(1).text().matches("(el)?if(n?def)?|else|endif")) {
                conditional(line.get(1), line.subList(2, line.size()), groups, active);
            } else if (line.size() > 1 && active) {
                directive(line.get(1), line.subList(2, line.size()), source, depth);
            }
        }
        if (!groups.isEmpty()) {
            throw groups.element().place.fault("this #if has no #endif");
        }
    }

    private void checkCharset(Source source, Token token, boolean active) {
        boolean literal = token.kind() == Token.Kind.STRING || token.kind() == Token.Kind.CHARACTER;
        if (active && literal && source.guessed() && token.text().chars().anyMatch(c -> c > 0x7F)) {
            draft.warn(token.place(), Source.GUESS);
        }
    }

    private void directive(Token verb, List<Token> rest, Source source, int depth) {
        switch (verb.text()) {
            case "define" -> {
                name(verb, rest);
                flush();
                macros.define(rest);
            }
            case "undef" -> {
                flush();
                macros.undefine(name(verb, rest));
            }
            case "include" -> include(verb, rest, source, depth);
            case "pragma" -> {
                if (Token.spelling(rest).equals("once")) {
                    once.add(source.file().toAbsolutePath().normalize());
                }
            }
            // Only a warning, as the #error may concern a build setting that the table does not need.
            case "error" -> draft.warn(verb.place(), "#error " + Place.quote(Token.spelling(rest)));
            default -> {}
        }
    }

    private void include(Token verb, List<Token> rest, Source source, int depth) {
        String name = Token.spelling(!rest.isEmpty() && rest.get(0).isName() ? macros.expand(rest) : rest);
        budget.spend(100, verb.place()); // a search costs more than a token
        Path file = headers.find(name.replaceAll("^[\"<]|[\">].*$", ""), source.file());
        if (file != null && !once.contains(file.toAbsolutePath().normalize())) {
            Budget.checkDepth(depth, verb.place(), "includes");
            byte[] bytes = Source.bytes(file);
            budget.spendOnText(bytes.length, verb.place());
            read(Source.decode(file, bytes), depth + 1);
        }
    }

    private void conditional(Token verb, List<Token> rest, Deque<Group> groups, boolean active) {
        if (verb.text().startsWith("if")) {
            groups.push(new Group(verb.place(), active, tableMacros));
        } else if (groups.isEmpty()) {
            throw verb.place().fault("this #" + verb.text() + " has no #if");
        }
        Group group = groups.element();
        if (verb.is("endif")) {
            groups.pop();
            group.undefined.removeIf(name -> macros.isDefined(name) || name.equals("__cplusplus")); // include guards
            if (!group.undefined.isEmpty()) {
                uncertainGroups.add(
                        new UncertainGroup(group.place, group.undefined, tableMacros > group.tableMacrosBefore));
            }
        } else {
            group.active = !group.decided && (verb.is("else") || holds(verb, rest, group));
            group.decided |= group.active;
        }
    }

    private boolean holds(Token verb, List<Token> rest, Group group) {
        if (verb.text().endsWith("def")) {
            return isDefined(name(verb, rest), group) != verb.text().endsWith("ndef");
        }
        List<Token> expanded = resolveDefined(macros.expand(resolveDefined(rest, group)), group);
        List<Token> numbers = new ArrayList<>();
        int i = 0;
        while (i < expanded.size()) {
            Token token = expanded.get(i++);
            if (token.isName()) {
                Integer known =
                        token.text().matches("(WICED_)?TRUE|true") ? Integer.valueOf(1) : SdkNames.number(token.text());
                if (known == null && !token.text().matches("(WICED_)?FALSE|false")) {
                    group.undefined.add(token.text());
                }
                i = i < expanded.size() && expanded.get(i).is("(") ? Token.closing(expanded, i) + 1 : i;
                numbers.add(number(known == null ? 0 : known, token));
            } else {
                numbers.add(token);
            }
        }
        return Expression.evaluate(numbers, verb.place(), name -> 0, name -> 0) != 0;
    }

    private List<Token> resolveDefined(List<Token> tokens, Group group) {
        List<Token> result = new ArrayList<>();
        int i = 0;
        while (i < tokens.size()) {
            Token token = tokens.get(i++);
            if (token.is("defined")) {
                boolean bracketed = i < tokens.size() && tokens.get(i).is("(");
                String name = name(token, tokens.subList(bracketed ? i + 1 : i, tokens.size()));
                result.add(number(isDefined(name, group) ? 1 : 0, token));
                i += bracketed ? 3 : 1;
            } else {
                result.add(token);
            }
        }
        return result;
    }

    private boolean isDefined(String name, Group group) {
        if (!macros.isDefined(name)) {
            group.undefined.add(name);
        }
        return macros.isDefined(name);
    }

    private void flush() {
        output.addAll(macros.expand(unexpanded));
        unexpanded.clear();
    }

    private static Token number(int value, Token instead) {
        return new Token(Token.Kind.NUMBER, Integer.toString(value), instead.place(), true, null);
    }

    private static String name(Token verb, List<Token> rest) {
        if (rest.isEmpty() || !rest.get(0).isName()) {
            throw verb.place().fault("a name must follow " + verb.text());
        }
        return rest.get(0).text();
    }
}
