package dev.airocbridge.security.internal.bonds;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.airocbridge.hci.spec.Address;
import dev.airocbridge.hci.util.ByteWriter;
import dev.airocbridge.hci.util.Bytes;
import dev.airocbridge.hci.util.Require;
import dev.airocbridge.security.Bond;
import dev.airocbridge.security.Bond.LeKeys;
import dev.airocbridge.security.Bond.LinkKey;
import dev.airocbridge.security.Bond.LongTermKey;
import dev.airocbridge.security.Bond.SigningKey;
import dev.airocbridge.security.ClientState;
import dev.airocbridge.security.Key;
import dev.airocbridge.security.SecurityLevel;
import dev.airocbridge.store.JsonFields;
import dev.airocbridge.store.JsonTree;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The bond file's format, which docs/security.md describes. */
final class BondJson {
    private static final int VERSION = 1;

    /** The most JSON tokens: more than a full file of bonds has, and few enough for a small heap. */
    private static final int MAX_TOKENS = 400_000;

    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(16)
                    .maxTokenCount(MAX_TOKENS)
                    .build())
            .build();

    private BondJson() {}

    /**
     * Parses a bond file.
     *
     * @throws IllegalArgumentException with the place and the cause, if the bytes are no bond file
     */
    static BondTable read(byte[] json) {
        Optional<Object> root;
        try {
            root = JsonTree.parse(JSON, json);
        } catch (StreamConstraintsException e) {
            throw new IllegalArgumentException("its JSON is damaged: it has more than " + MAX_TOKENS
                    + " JSON tokens, or one that is too deep or too long");
        } catch (IOException e) {
            // Jackson's message and the cause are left out, because they quote the file.
            JsonLocation at = e instanceof JsonProcessingException bad ? bad.getLocation() : null;
            throw new IllegalArgumentException(
                    "its JSON is damaged" + (at == null ? "" : " at line " + at.getLineNr()));
        }
        Require.that(root.isPresent(), "it is empty");
        return JsonFields.read(root.get(), "$", BondJson::table);
    }

    static byte[] write(BondTable table) throws IOException {
        ObjectNode root = JsonNodeFactory.instance.objectNode().put("version", VERSION);
        ArrayNode identities = root.putArray("identities");
        table.identityKeys()
                .forEach((local, irk) ->
                        identities.addObject().put("local", local.toString()).put("irk", hex(irk)));
        ArrayNode bonds = root.putArray("bonds");
        table.bonds().forEach(bond -> put(bonds.addObject(), bond));
        StringWriter text = new StringWriter();
        try (JsonParser tokens = root.traverse();
                JsonGenerator out = JSON.createGenerator(text).useDefaultPrettyPrinter()) {
            tokens.nextToken();
            out.copyCurrentStructure(tokens);
        }
        return (text + "\n").getBytes(StandardCharsets.UTF_8);
    }

    private static BondTable table(JsonFields in) {
        in.version(VERSION);
        BondTable table = new BondTable();
        List<Map.Entry<Address, Key>> identities =
                in.list("identities", entry -> Map.entry(entry.address("local"), key(entry, "irk")));
        identities.forEach(entry -> table.identityKey(entry.getKey(), entry.getValue()));
        in.check(table.identityKeys().size() == identities.size(), "identities", "free of repeats");
        List<Bond> bonds = in.list("bonds", BondJson::bond);
        in.check(bonds.size() <= BondTable.MAX_BONDS, "bonds", "within the limit of " + BondTable.MAX_BONDS);
        bonds.forEach(bond -> table.update(bond.local(), bond.peer(), old -> Optional.of(bond)));
        in.check(table.bonds().size() == bonds.size(), "bonds", "free of repeats");
        return table;
    }

    private static Bond bond(JsonFields in) {
        return new Bond(
                in.address("local"),
                in.address("peer"),
                in.optional("le", BondJson::leKeys),
                in.optional("link_key", link -> new LinkKey(key(link, "key"), (int) link.number("type", 0, 0xFF))),
                in.optional("client", BondJson::clientState));
    }

    private static LeKeys leKeys(JsonFields in) {
        int keySize = (int) in.number("key_size", SecurityLevel.MIN_KEY_SIZE, SecurityLevel.MAX_KEY_SIZE);
        return new LeKeys(
                new SecurityLevel(true, in.flag("authenticated"), in.flag("secure_connections"), keySize),
                in.optional("central_ltk", BondJson::longTermKey),
                in.optional("peripheral_ltk", BondJson::longTermKey),
                in.has("peer_irk") ? key(in, "peer_irk") : null,
                in.optional("local_csrk", BondJson::signingKey),
                in.optional("peer_csrk", BondJson::signingKey));
    }

    private static LongTermKey longTermKey(JsonFields in) {
        return new LongTermKey(key(in, "key"), (int) in.number("ediv", 0, 0xFFFF), Bytes.i64(in.bytes("rand", 8), 0));
    }

    private static SigningKey signingKey(JsonFields in) {
        return new SigningKey(key(in, "key"), in.number("counter", 0, SigningKey.EXHAUSTED));
    }

    private static ClientState clientState(JsonFields in) {
        Map<Integer, Integer> cccds = new HashMap<>();
        in.list("cccds", cccd -> Map.entry(cccd.number("handle", 1, 0xFFFF), cccd.number("value", 0, 0xFFFF)))
                .forEach(cccd ->
                        cccds.put(cccd.getKey().intValue(), cccd.getValue().intValue()));
        return new ClientState(cccds, (int) in.number("features", 0, 0xFF), in.hex("database_hash"));
    }

    private static Key key(JsonFields in, String name) {
        return Key.fromWire(in.bytes(name, Key.LENGTH));
    }

    private static void put(ObjectNode out, Bond bond) {
        out.put("local", bond.local().toString()).put("peer", bond.peer().toString());
        LeKeys le = bond.le();
        if (le != null) {
            put(out.putObject("le"), le);
        }
        LinkKey link = bond.linkKey();
        if (link != null) {
            out.putObject("link_key").put("key", hex(link.key())).put("type", link.type());
        }
        ClientState state = bond.clientState();
        if (state != null) {
            ArrayNode cccds = out.putObject("client")
                    .put("features", state.features())
                    .put("database_hash", state.databaseHash())
                    .putArray("cccds");
            state.cccds()
                    .forEach((handle, value) ->
                            cccds.addObject().put("handle", handle).put("value", value));
        }
    }

    private static void put(ObjectNode out, LeKeys keys) {
        out.put("authenticated", keys.level().authenticated())
                .put("secure_connections", keys.level().secureConnections())
                .put("key_size", keys.level().keySize());
        put(out, "central_ltk", keys.centralLtk());
        put(out, "peripheral_ltk", keys.peripheralLtk());
        Key irk = keys.peerIrk();
        if (irk != null) {
            out.put("peer_irk", hex(irk));
        }
        put(out, "local_csrk", keys.localCsrk());
        put(out, "peer_csrk", keys.peerCsrk());
    }

    private static void put(ObjectNode out, String name, @Nullable LongTermKey ltk) {
        if (ltk != null) {
            String rand =
                    HexFormat.of().formatHex(new ByteWriter().i64(ltk.rand()).toArray());
            out.putObject(name)
                    .put("key", hex(ltk.key()))
                    .put("ediv", ltk.ediv())
                    .put("rand", rand);
        }
    }

    private static void put(ObjectNode out, String name, @Nullable SigningKey csrk) {
        if (csrk != null) {
            out.putObject(name).put("key", hex(csrk.key())).put("counter", csrk.counter());
        }
    }

    private static String hex(Key key) {
        return HexFormat.of().formatHex(key.toWire());
    }
}
