package dev.airocbridge.cli.event;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.host.BleHost;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code --json-lines}, for commands that are left running. */
public final class JsonLinesMixin {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--json-lines",
            order = 999,
            description = "Print events as they happen, one JSON object on each line. The first is 'ready'.")
    private boolean on;

    private @Nullable EventLog log;

    public boolean isOn() {
        return on;
    }

    /**
     * The command's events: JSON Lines on standard output with the option, and otherwise text on standard error. Ask for
     * it before the port is opened, so that it checks the options and outlasts the links.
     */
    public EventLog log() {
        if (log == null) {
            Job job = (Job) command.userObject();
            if (on && job.json) {
                throw job.usage("give either --json or --json-lines");
            }
            log = job.own(new EventLog(on ? job.out() : job.err(), on, job::warn));
            if (on) {
                log.onReaderGone(Thread.currentThread()::interrupt); // a closed pipe ends the command as Ctrl-C does
            }
        }
        return log;
    }

    /** With {@code --json-lines}, reports each link of the host as it comes and goes. */
    public void watch(BleHost host) {
        EventLog events = log();
        if (on) {
            host.onConnection(connection -> {
                events.add(Events.connected(connection));
                connection.closed().thenAccept(end -> events.add(Events.disconnected(connection, end)));
            });
        }
    }

    /**
     * With {@code --json-lines}, prints the ready event, and then any events that were waiting. Without it the event is
     * not made, which would load Jackson.
     */
    public void ready(Supplier<ObjectNode> event) {
        if (on) {
            log().start(event.get(), null);
        }
    }

    /** Ends the events with the command's summary, and returns its exit code: a dropped event is lost data. */
    public int finish(ObjectNode summary) {
        Thread.interrupted();
        log().add(Events.named("stopped").setAll(summary));
        log().close();
        return log().dropped() > 0 ? Exit.BAD_RESULT : Exit.OK;
    }
}
