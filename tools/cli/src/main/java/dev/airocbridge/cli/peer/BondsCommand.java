package dev.airocbridge.cli.peer;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.cli.common.Exit;
import dev.airocbridge.cli.common.Job;
import dev.airocbridge.cli.common.Json;
import dev.airocbridge.cli.common.StateDirectory;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.BondStore;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.SecurityLevel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code airoc bonds}. */
@Command(
        name = "bonds",
        description = "List or forget stored bonds. It needs no board, and shows no key.",
        footer = {
            "%nExamples:",
            "  airoc bonds",
            "  airoc bonds forget 20:81:9A:10:00:02",
            "  airoc bonds forget --all --local 20:81:9A:10:00:01"
        })
final class BondsCommand extends Job {
    private static final String ROW = "%-24s  %-24s  %-9s  %s%n";

    enum Action {
        LIST,
        FORGET
    }

    @Parameters(index = "0", arity = "0..1", paramLabel = "list|forget", description = "Default: list.")
    private Action action = Action.LIST;

    @Parameters(index = "1..*", paramLabel = "ADDRESS", description = "The peers' identity addresses.")
    private List<Address> named = new ArrayList<>();

    @Option(names = "--peer", paramLabel = "ADDRESS", description = "Another way to name a peer.")
    private List<Address> peers = new ArrayList<>();

    @Option(names = "--local", paramLabel = "ADDRESS", description = "Only the bonds of this board of ours.")
    private @Nullable Address local;

    @Option(names = "--all", description = "Forget every peer.")
    private boolean all;

    @Mixin
    private StateDirectory stateDirectory;

    @Override
    public int run() {
        peers.addAll(named);
        if (action == Action.FORGET && all != peers.isEmpty()) {
            throw usage("name the peers to forget, or give --all");
        }
        Path file = SecurityMixin.bondFile(stateDirectory.path());
        BondStore store = BondStore.file(file);
        List<Bond> bonds = store.bonds().stream()
                .filter(bond -> local == null || names(local, bond.local()))
                .filter(bond -> peers.isEmpty() || peers.stream().anyMatch(peer -> names(peer, bond.peer())))
                .toList();
        if (action == Action.FORGET) {
            for (Address peer : peers) {
                if (bonds.stream().noneMatch(bond -> names(peer, bond.peer()))) {
                    throw new BluetoothException("there is no bond with " + peer + " in " + file
                            + ", so nothing was forgotten. 'airoc bonds' lists them.");
                }
            }
            if (!bonds.isEmpty()) {
                StateDirectory.requireBondsWritable(stateDirectory.path());
            }
            bonds.forEach(bond -> store.remove(bond.local(), bond.peer()));
        }
        if (json) {
            ObjectNode result = Json.object().put("file", file.toString());
            ArrayNode list = result.putArray(action == Action.FORGET ? "forgotten" : "bonds");
            bonds.forEach(bond -> describe(bond, list.addObject()));
            print(result);
        } else if (bonds.isEmpty()) {
            out().println("no bonds" + (peers.isEmpty() && local == null ? "" : " that match") + " in " + file);
        } else if (action == Action.FORGET) {
            bonds.forEach(bond -> out().println("forgot " + bond.peer() + ", bonded with " + bond.local()));
        } else {
            out().printf(ROW, "PEER", "LOCAL", "TRANSPORT", "SECURITY");
            bonds.forEach(this::printRows);
        }
        return Exit.OK;
    }

    /** Whether a typed address means the stored one. People often leave {@code /random} out. */
    private static boolean names(Address typed, Address stored) {
        return typed.equals(stored) || typed.equals(stored.withType(Address.Type.PUBLIC));
    }

    private void printRows(Bond bond) {
        Bond.LeKeys le = bond.le();
        if (le != null) {
            String extras = (le.peerIrk() == null ? "" : ", IRK")
                    + (le.peerCsrk() == null && le.localCsrk() == null ? "" : ", CSRK");
            out().printf(ROW, bond.peer(), bond.local(), "LE", le.level() + extras);
        }
        Bond.LinkKey link = bond.linkKey();
        if (link != null) {
            out().printf(ROW, bond.peer(), bond.local(), "BR/EDR", link.level());
        }
        if (le == null && link == null) {
            out().printf(ROW, bond.peer(), bond.local(), "-", "no keys");
        }
    }

    private static void describe(Bond bond, ObjectNode to) {
        to.put("peer", bond.peer().toString()).put("local", bond.local().toString());
        Bond.LeKeys le = bond.le();
        if (le != null) {
            describe(le.level(), to.putObject("le"))
                    .put("peer_irk", le.peerIrk() != null)
                    .put("local_csrk", le.localCsrk() != null)
                    .put("peer_csrk", le.peerCsrk() != null);
        }
        Bond.LinkKey link = bond.linkKey();
        if (link != null) {
            describe(link.level(), to.putObject("br_edr"));
        }
        ClientState state = bond.clientState();
        ArrayNode cccds = to.putArray("cccds");
        if (state != null) {
            state.cccds()
                    .forEach((handle, value) ->
                            cccds.addObject().put("handle", handle).put("value", value));
        }
    }

    static ObjectNode describe(SecurityLevel level, ObjectNode to) {
        return to.put("authenticated", level.authenticated())
                .put("secure_connections", level.secureConnections())
                .put("key_size", level.keySize());
    }
}
