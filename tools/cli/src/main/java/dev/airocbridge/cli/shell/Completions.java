package dev.airocbridge.cli.shell;

import dev.airocbridge.cli.common.Choice;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.gatt.PhyRequest;
import dev.airocbridge.gap.PeerText;
import dev.airocbridge.gap.ScanResult;
import dev.airocbridge.gatt.client.RemoteCharacteristic;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.hci.error.BluetoothException;
import dev.airocbridge.hci.spec.Opcode;
import dev.airocbridge.uuid.Uuid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What Tab offers at the terminal. */
final class Completions {
    private static final Pattern OPTION = Pattern.compile("--[a-z-]+");

    /**
     * One completion.
     *
     * @param note shown beside the word, or null
     */
    record Offer(String word, @Nullable String note) {}

    private final Session session;
    private final List<Verb> verbs;

    Completions(Session session, List<Verb> verbs) {
        this.session = session;
        this.verbs = verbs;
    }

    /** The words that may follow those before the cursor. The start of the word itself only tells options apart. */
    List<Offer> after(List<String> before, String start) {
        boolean prefixed = !before.isEmpty() && before.get(0).startsWith("@");
        List<String> words = prefixed ? before.subList(1, before.size()) : before;
        if (words.isEmpty()) {
            return start.startsWith("@") ? links("@") : plain(verbs.stream().map(Verb::name));
        }
        Optional<Verb> found =
                verbs.stream().filter(each -> each.name().equals(words.get(0))).findAny();
        if (found.isEmpty()) {
            return List.of();
        } else if (start.startsWith("-")) {
            return plain(OPTION.matcher(found.get().options()).results().map(MatchResult::group));
        } else if (words.size() > 1) {
            return words.equals(List.of("wait", "subscribed")) ? ours() : List.of();
        }
        Supplier<Link> link = () -> prefixed ? session.links.find(before.get(0).substring(1)) : session.links.current();
        return switch (words.get(0)) {
            case "connect", "pair" -> peers();
            case "use" -> links("");
            case "phy" -> plain(PhyRequest.NAMES.stream());
            case "wait" -> plain(PeripheralVerbs.STATES.stream());
            case "help" -> plain(verbs.stream().map(Verb::name));
            case "hci" ->
                plain(Stream.concat(
                        Stream.of("list"), Arrays.stream(Opcode.values()).map(Choice::name)));
            case "set" -> ours();
            case "read" -> theirs(link, Property.READ);
            case "write" -> theirs(link, Property.WRITE);
            case "command" -> theirs(link, Property.WRITE_WITHOUT_RESPONSE);
            case "subscribe", "unsubscribe" -> theirs(link, Property.NOTIFY, Property.INDICATE);
            case "expect" ->
                Stream.concat(theirs(link, Property.NOTIFY, Property.INDICATE).stream(), ours().stream())
                        .toList();
            default -> List.of();
        };
    }

    private static List<Offer> plain(Stream<String> words) {
        return words.map(word -> new Offer(word, null)).toList();
    }

    private List<Offer> links(String prefix) {
        return session.links.open().stream()
                .map(link -> new Offer(prefix + link.number, PeerText.escape(link.name())))
                .toList();
    }

    /**
     * The connectable devices of the last scan. A name is offered only if it is safe to put on the line. The address
     * always is.
     */
    private List<Offer> peers() {
        List<Offer> offers = new ArrayList<>();
        for (ScanResult device :
                session.heard().stream().filter(ScanResult::isConnectable).toList()) {
            String address = device.identity().toString();
            offers.add(new Offer(address, device.name().map(PeerText::escape).orElse(null)));
            device.name()
                    .filter(name -> !name.isBlank()
                            && PeerText.escape(name).equals(name)
                            && name.matches("[^\"'\\\\-][^\"\\\\]*"))
                    .ifPresent(
                            name -> offers.add(new Offer(name.matches("[^#\\p{Z}]+") ? name : '"' + name + '"', null)));
        }
        return offers;
    }

    /**
     * The peer's characteristics that have any of these properties. It discovers the database if need be, and offers
     * nothing if that fails.
     */
    private static List<Offer> theirs(Supplier<Link> link, Property... any) {
        try {
            List<RemoteCharacteristic> all = link.get().database().characteristics();
            List<Uuid> types = all.stream().map(RemoteCharacteristic::uuid).toList();
            return all.stream()
                    .filter(each -> Arrays.stream(any).anyMatch(each::has))
                    .map(each -> attribute(each.valueHandle(), each.uuid(), types))
                    .toList();
        } catch (BluetoothException | CancellationException e) {
            return List.of();
        }
    }

    private List<Offer> ours() {
        List<Attribute> all = session.servedAttributes();
        List<Uuid> types = all.stream().map(Attribute::type).toList();
        return all.stream()
                .filter(each -> !each.isStackOwned() && !each.isConstant())
                .map(each -> attribute(each.handle(), each.type(), types))
                .toList();
    }

    /** Offers an attribute by name if no other attribute has its type, and otherwise by handle. */
    private static Offer attribute(int handle, Uuid type, List<Uuid> all) {
        return all.indexOf(type) == all.lastIndexOf(type)
                ? new Offer(AttributeName.typed(type), GattText.hex16(handle))
                : new Offer(GattText.hex16(handle), AttributeName.typed(type));
    }
}
