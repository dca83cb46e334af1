package dev.airocbridge.cli;

import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

/** {@code airoc completion}. */
@Command(
        name = "completion",
        description = "Print a completion script for bash and zsh.",
        footer = {"%nExamples:", "  source <(airoc completion)"})
final class CompletionCommand extends Job {
    @Override
    public int run() {
        String script = AutoComplete.bash("airoc", spec.root().commandLine());
        if (json) {
            print(Json.object().put("script", script));
        } else {
            out().print(script);
        }
        return Exit.OK;
    }
}
