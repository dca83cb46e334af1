package dev.airocbridge.cli.gatt;

import dev.airocbridge.host.HostOptions;
import picocli.CommandLine.Option;

/** The option of every command that discovers a peer's database. */
public final class DiscoveryMixin {
    @Option(
            names = "--no-include-search",
            order = 716,
            description = "Do not search for included services, for a peer that ignores that request.")
    private boolean noIncludeSearch;

    public HostOptions apply(HostOptions options) {
        return options.withIncludeSearch(!noIncludeSearch);
    }
}
