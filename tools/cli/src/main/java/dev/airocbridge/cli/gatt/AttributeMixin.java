package dev.airocbridge.cli.gatt;

import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.client.RemoteDatabase;
import dev.airocbridge.uuid.Uuid;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Chooses an attribute of the peer, by handle or by UUID. */
final class AttributeMixin {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--handle",
            paramLabel = "H",
            order = -8,
            converter = GattText.Handle.class,
            description = "The attribute's handle, in hex with or without 0x.")
    private @Nullable Integer handle;

    @Option(
            names = "--uuid",
            paramLabel = "UUID",
            order = -7,
            converter = GattText.UuidOrName.class,
            description = "Or a characteristic's UUID, or its standard name.")
    private @Nullable Uuid uuid;

    @Option(
            names = "--service",
            paramLabel = "UUID",
            order = -6,
            converter = GattText.UuidOrName.class,
            description = "Look for the characteristic in this service only.")
    private @Nullable Uuid service;

    void check(boolean required) {
        Job job = (Job) command.userObject();
        if (handle != null && (uuid != null || service != null)) {
            throw job.usage("--handle cannot be combined with --uuid or --service");
        }
        if (required && !namesOne()) {
            throw job.usage("--handle or --uuid is missing. 'airoc gatt dump' lists both.");
        }
    }

    boolean namesOne() {
        return handle != null || uuid != null;
    }

    Optional<Integer> handle() {
        return Optional.ofNullable(handle);
    }

    List<RemoteCharacteristic> matches(RemoteDatabase database) {
        return new CharacteristicFilter(handle, uuid, service).matches(database);
    }

    RemoteCharacteristic single(RemoteDatabase database) {
        return new CharacteristicFilter(handle, uuid, service).single(database);
    }
}
