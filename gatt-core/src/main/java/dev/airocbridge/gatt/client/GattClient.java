package dev.airocbridge.gatt.client;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.Value;
import dev.airocbridge.att.ValueSender;
import dev.airocbridge.gatt.db.ClientConfiguration;
import dev.airocbridge.gatt.db.ClientFeature;
import dev.airocbridge.hci.time.Pending;
import dev.airocbridge.hci.time.Registration;
import dev.airocbridge.security.AuthRequirement;
import dev.airocbridge.uuid.Uuid;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Consumer;

/**
 * The client of one peer's GATT server, Core Vol 3, Part G, 4. Safe for any thread. Applications do not implement it.
 *
 * <p>Operations queue by themselves and spread over free bearers; those on one attribute keep their order. Each fails
 * with a {@link GattException}. Cancelling an operation's result stops it before its next request. Arrays are copied
 * before a call returns. Listeners run on the stack's thread and must not wait; a {@link Value} is valid until its
 * listener returns.
 *
 * <p>When the peer's database changes, the client learns the new one and goes on. An operation on a
 * {@link RemoteCharacteristic} follows it to its new handle. An operation on a bare handle that now belongs to another
 * attribute fails with {@link GattStatus#DATABASE_OUT_OF_SYNC}.
 */
public interface GattClient {
    Duration DEFAULT_TIMEOUT = Duration.ofMinutes(2);

    /**
     * A view of this client whose operations first secure the link, or fail with {@link GattStatus#AUTH_FAIL}. If the
     * peer asks for more security and the agent can give it, the link's security is raised and the operation repeated
     * once. The view's listeners hear no value while the link is below the requirement.
     */
    GattClient withAuth(AuthRequirement requirement);

    /** A view whose operations fail with {@link GattStatus#TIMEOUT} this long after the call, queueing included. */
    GattClient withTimeout(Duration timeout);

    /** A view whose operations use only this bearer of the connection, and fail once it is closed. */
    GattClient via(AttBearer bearer);

    /** Offers the host's MTU, and completes with the agreed one. Only a connection's first call asks the peer. */
    Pending<Integer> exchangeMtu();

    /**
     * Like {@link #exchangeMtu()}, but offers this MTU, which may be less than the host's. An offer of 23 could not
     * raise the MTU, so it is not sent.
     */
    Pending<Integer> exchangeMtu(int offer);

    /**
     * The whole database: as this connection knows it, or from the cache if the peer's hash matches, or by discovery.
     * The first call also announces the host's client features and subscribes to Service Changed.
     *
     * <p>A refusal or a malformed answer ends one search with a warning, and the result may then be incomplete. A security
     * error fails it.
     */
    Pending<RemoteDatabase> discover();

    /** One characteristic of {@link #discover()}. Fails with {@link GattStatus#ATTRIBUTE_NOT_FOUND} if there is none. */
    Pending<RemoteCharacteristic> discover(Uuid service, Uuid characteristic);

    /** Discovers the whole database again, whatever is cached. */
    Pending<RemoteDatabase> rediscover();

    /** Calls the listener with the new database each time that a change has been discovered. */
    Registration onDatabaseChange(Consumer<? super RemoteDatabase> listener);

    /**
     * Discovers the primary services in the range. It always asks the peer, as do the other {@code discover...} methods
     * that take a range.
     */
    Pending<List<ServiceDeclaration>> discoverServices(HandleRange range);

    Pending<List<ServiceDeclaration>> discoverServices(HandleRange range, Uuid uuid);

    Pending<List<IncludeDeclaration>> discoverIncludes(HandleRange range);

    Pending<List<CharacteristicDeclaration>> discoverCharacteristics(HandleRange range);

    Pending<List<CharacteristicDeclaration>> discoverCharacteristics(HandleRange range, Uuid uuid);

    /**
     * Lists every attribute in the range, by Find Information. A characteristic's descriptors lie between its value and
     * the next declaration.
     */
    Pending<List<RemoteDescriptor>> discoverDescriptors(HandleRange range);

    /** Whether the peer's Server Supported Features has the Enhanced ATT bit. */
    Pending<Boolean> serverSupportsEatt();

    /**
     * Sets these bits in the peer's Client Supported Features. Completes with all the features that are then set, or
     * with none if the peer lacks that characteristic.
     */
    Pending<Set<ClientFeature>> enableFeatures(Set<ClientFeature> features);

    /** Reads the whole value, with Read Blob Requests if it is long. */
    Pending<byte[]> read(RemoteCharacteristic characteristic);

    Pending<byte[]> read(int handle);

    /** Reads the value from the offset on, up to its end or {@code maxLength} bytes. */
    Pending<byte[]> read(int handle, int offset, int maxLength);

    /** The whole value of each attribute of that type, by handle. Empty if there is none. */
    Pending<SortedMap<Integer, byte[]>> readByType(HandleRange range, Uuid type);

    /**
     * Reads two or more values with one Read Multiple Request. The peer joins them without their lengths, and cuts the
     * result to the MTU less 1.
     */
    Pending<byte[]> readMultiple(int... handles);

    /**
     * Reads two or more whole values, by Read Multiple Variable Length. Further requests fetch what one response cannot
     * hold.
     */
    Pending<List<byte[]>> readMultipleVariable(int... handles);

    /** Writes up to 512 bytes: as a Write Request, or as a long write if they do not fit the MTU. */
    Pending<Void> write(RemoteCharacteristic characteristic, byte[] value);

    Pending<Void> write(int handle, byte[] value);

    /** A long write from the offset on. */
    Pending<Void> write(int handle, int offset, byte[] value);

    ReliableWrite beginReliableWrite();

    /**
     * One Write Command, which completes when it is transmitted; the peer does not answer. Under a signed {@link
     * #withAuth requirement} on an unencrypted link it is a Signed Write Command, which holds 12 bytes less.
     */
    Pending<Void> writeCommand(RemoteCharacteristic characteristic, byte[] value);

    Pending<Void> writeCommand(int handle, byte[] value);

    /**
     * A stream of Write Commands that allocates nothing. They are never signed. It refuses values while a change of the
     * database is being discovered, and for good if its handle then belongs to another attribute.
     */
    Pending<ValueSender> writeCommands(RemoteCharacteristic characteristic);

    Pending<ValueSender> writeCommands(int handle);

    /**
     * Subscribes to notifications, or to indications if the characteristic has only those. An indication is confirmed
     * when the listener returns. Values may arrive before the result does.
     *
     * <p>A characteristic that lacks the property, or the CCCD, gives a warning and is listened to all the same. One that
     * lacks both fails with {@link GattStatus#ATTRIBUTE_NOT_FOUND}, unless it has sent a value already.
     */
    Pending<RemoteSubscription> subscribe(RemoteCharacteristic characteristic, Consumer<? super Value> listener);

    Pending<RemoteSubscription> subscribe(
            RemoteCharacteristic characteristic, ClientConfiguration kind, Consumer<? super Value> listener);

    /** Subscribes to indications, which the listener confirms. */
    Pending<RemoteSubscription> subscribeConfirming(RemoteCharacteristic characteristic, IndicationListener listener);

    /**
     * Hears the notifications and indications of a handle from now on, and sends nothing. A bonded peer resumes them as
     * soon as the link is encrypted, before any subscription could be made.
     */
    Registration onValue(int handle, Consumer<? super Value> listener);

    /** Hears the notifications and indications of every handle from now on, and sends nothing. */
    Registration onValue(Consumer<? super Value> listener);
}
