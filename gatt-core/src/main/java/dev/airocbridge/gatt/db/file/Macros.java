package dev.airocbridge.gatt.db.file;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The {@code #define}s in force, and their expansion. AIROC's table macros stay as written, whoever defines them. */
final class Macros {
    private static final String REST = "__VA_ARGS__";

    /** A macro's definition. The parameters are null if it is not function-like. */
    private record Macro(@Nullable List<String> parameters, boolean variadic, List<Token> body) {}

    private final Map<String, Macro> defined = new HashMap<>();
    private final Budget budget;

    Macros(Budget budget) {
        this.budget = budget;
    }

    boolean isDefined(String name) {
        return defined.containsKey(name);
    }

    void undefine(String name) {
        defined.remove(name);
    }

    /** Defines a macro from the tokens that follow {@code #define}. */
    void define(List<Token> line) {
        List<String> parameters = null;
        boolean variadic = false;
        int bodyStart = 1;
        if (line.size() > 1 && line.get(1).is("(") && !line.get(1).spaced()) {
            bodyStart = Token.closing(line, 1) + 1;
            parameters = new ArrayList<>();
            for (List<Token> parameter : Token.split(line.subList(2, bodyStart - 1))) {
                variadic = parameter.stream().anyMatch(token -> token.is("."));
                parameters.add(
                        !parameter.isEmpty() && parameter.get(0).isName()
                                ? parameter.get(0).text()
                                : REST);
            }
        }
        defined.put(line.get(0).text(), new Macro(parameters, variadic, line.subList(bodyStart, line.size())));
    }

    List<Token> expand(List<Token> tokens) {
        return expand(tokens, 0);
    }

    private List<Token> expand(List<Token> tokens, int depth) {
        Deque<Token> input = new ArrayDeque<>(tokens);
        List<Token> output = new ArrayList<>();
        while (!input.isEmpty()) {
            Token token = input.pop();
            Macro macro = defined.get(token.text());
            boolean called = !input.isEmpty() && input.element().is("(");
            if (macro == null
                    || (macro.parameters() != null && !called)
                    || token.cameFrom(token.text())
                    || TableMacro.named(token.text()) != null) {
                output.add(token);
                continue;
            }
            int nesting = depth;
            for (Token use = token.from(); use != null; use = use.from()) {
                nesting++;
            }
            Budget.checkDepth(nesting, token.written().place(), "macros");
            List<Token> result = substitute(token, macro, arguments(token, macro, input), depth);
            for (int i = result.size() - 1; i >= 0; i--) {
                input.push(result.get(i));
            }
        }
        return output;
    }

    private Map<String, List<Token>> arguments(Token use, Macro macro, Deque<Token> input) {
        List<String> parameters = macro.parameters();
        if (parameters == null) {
            return Map.of();
        }
        List<List<Token>> values = new ArrayList<>(List.of(new ArrayList<>()));
        input.pop();
        int depth = 0;
        for (Token token = input.poll(); token == null || depth > 0 || !token.is(")"); token = input.poll()) {
            if (token == null) {
                throw use.place().fault("the arguments of " + use.text() + " never end");
            }
            budget.spend(1, use.written().place());
            depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
            if (depth == 0 && token.is(",") && !(macro.variadic() && values.size() == parameters.size())) {
                values.add(new ArrayList<>());
            } else {
                values.get(values.size() - 1).add(token);
            }
        }
        if (values.size() > Math.max(1, parameters.size())
                || values.size() < parameters.size() - (macro.variadic() ? 1 : 0)) {
            throw use.place().fault(use.text() + " takes " + parameters.size() + " arguments, not " + values.size());
        }
        Map<String, List<Token>> arguments = new HashMap<>();
        for (int i = 0; i < parameters.size(); i++) {
            arguments.put(parameters.get(i), i < values.size() ? values.get(i) : List.of());
        }
        return arguments;
    }

    private List<Token> substitute(Token use, Macro macro, Map<String, List<Token>> arguments, int depth) {
        List<Token> body = macro.body();
        List<Token> result = new ArrayList<>();
        boolean canPaste = false;
        for (int i = 0; i < body.size(); i++) {
            Token token = body.get(i);
            if (token.is("##") || (token.is("#") && macro.parameters() != null)) {
                continue;
            }
            boolean pasted = i > 0 && body.get(i - 1).is("##");
            boolean raw = pasted || (i + 1 < body.size() && body.get(i + 1).is("##"));
            List<Token> part = arguments.get(token.text());
            if (part == null) {
                part = List.of(new Token(token.kind(), token.text(), token.place(), token.spaced(), use));
            } else if (i > 0 && body.get(i - 1).is("#")) {
                part = List.of(quoted(part, use));
            } else if (!raw) {
                part = expand(part, depth + 1);
            }
            budget.spend(1 + part.size(), use.written().place());
            if (pasted && canPaste && !part.isEmpty()) {
                result.addAll(relex(
                        result.remove(result.size() - 1).text() + part.get(0).text(), use));
                result.addAll(part.subList(1, part.size()));
            } else {
                result.addAll(part);
            }
            canPaste = !result.isEmpty() && (!part.isEmpty() || (pasted && canPaste));
        }
        return result;
    }

    private Token quoted(List<Token> tokens, Token use) {
        String text = Token.spelling(tokens).replaceAll("[\\\\\"]", "\\\\$0");
        budget.spend(text.length(), use.written().place());
        return new Token(Token.Kind.STRING, '"' + text + '"', use.place(), true, use);
    }

    private List<Token> relex(String text, Token use) {
        budget.spend(text.length(), use.written().place());
        return new Lexer(text, use.place(), budget)
                .line().stream()
                        .map(token -> new Token(token.kind(), token.text(), token.place(), true, use))
                        .toList();
    }
}
