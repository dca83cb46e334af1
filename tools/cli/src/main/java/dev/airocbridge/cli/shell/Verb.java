package dev.airocbridge.cli.shell;

import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One of the shell's commands. Reading its words and acting are separate steps, so that a line with a mistake sends
 * nothing.
 *
 * @param arguments as the help shows them; the first also says what Tab completes
 * @param options the same for its options, which only its own help shows
 * @param parser takes the words that it needs, and returns the action
 */
record Verb(String name, String arguments, String options, String help, Function<Words, Supplier<Outcome>> parser) {
    String usage() {
        return Stream.of(name, arguments, options)
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(" "));
    }
}
