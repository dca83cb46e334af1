package dev.airocbridge.gatt.server.internal;

import dev.airocbridge.att.AttOpcode;
import dev.airocbridge.att.GattException;
import dev.airocbridge.att.GattStatus;
import dev.airocbridge.att.internal.PduText;
import dev.airocbridge.gatt.db.Attribute;
import dev.airocbridge.gatt.db.Characteristic;
import dev.airocbridge.gatt.db.GattDatabase;
import dev.airocbridge.gatt.db.GattUuids;
import dev.airocbridge.gatt.db.Permission;
import dev.airocbridge.gatt.db.Property;
import dev.airocbridge.gatt.db.Protection;
import dev.airocbridge.security.SecurityLevel;

/**
 * The one place that decides whether a client may read, write or be sent an attribute: Core Vol 3, Part F, 4 and Part
 * C, 10.3. Checks may run on any thread, and allocate nothing on a link that passes them.
 */
final class Permissions {
    private final ServerSession client;

    Permissions(ServerSession client) {
        this.client = client;
    }

    /** Returns the attribute if the client may access it, or else throws the ATT error. Stack thread. */
    Attribute require(int handle, AttOpcode opcode) {
        Attribute attribute = client.view().attributeAt(handle);
        if (attribute == null) {
            throw new GattException(GattStatus.INVALID_HANDLE, handle);
        }
        require(attribute, opcode);
        return attribute;
    }

    /**
     * Throws the ATT error if the client may not access the attribute, or if it has been removed since it was looked
     * up. Stack thread.
     */
    void require(Attribute attribute, AttOpcode opcode) {
        GattDatabase view = client.view();
        GattStatus status = view.attributeAt(attribute.handle()) == attribute
                ? check(view, attribute, opcode)
                : GattStatus.INVALID_HANDLE;
        if (!status.isSuccess()) {
            reportRefusal(attribute, opcode, status);
            throw new GattException(status, attribute.handle());
        }
    }

    /** Tells the application of an access that was refused for want of security. Stack thread. */
    void reportRefusal(Attribute attribute, AttOpcode opcode, GattStatus status) {
        if (isAboutSecurity(status)) {
            warn("refused its " + PduText.name(opcode.code()) + " for", attribute, status);
        }
    }

    /** Tells the application if a client that has subscribed will be sent nothing, which ATT cannot say. Stack thread. */
    void reportWithheld(Characteristic characteristic, AttOpcode opcode) {
        GattStatus status = checkLink(characteristic.attribute(), characteristic.notifyProtection(), opcode);
        if (!status.isSuccess()) {
            warn("it has subscribed, but we withhold the values of", characteristic.attribute(), status);
        }
    }

    private void warn(String what, Attribute attribute, GattStatus status) {
        client.bearers.warn(String.format(
                "%s handle 0x%04X: %s. The link is %s.", what, attribute.handle(), status, client.security.level()));
    }

    private static boolean isAboutSecurity(GattStatus status) {
        return status.equals(GattStatus.INSUFFICIENT_AUTHENTICATION)
                || status.equals(GattStatus.INSUFFICIENT_ENCRYPTION)
                || status.equals(GattStatus.ENCRYPTION_KEY_SIZE_TOO_SHORT)
                || status.equals(GattStatus.INSUFFICIENT_AUTHORIZATION);
    }

    GattStatus check(GattDatabase database, Attribute attribute, AttOpcode opcode) {
        return switch (opcode) {
            case READ_REQ,
                    READ_BLOB_REQ,
                    READ_BY_TYPE_REQ,
                    READ_BY_GROUP_TYPE_REQ,
                    READ_MULTIPLE_REQ,
                    READ_MULTIPLE_VARIABLE_REQ,
                    FIND_BY_TYPE_VALUE_REQ ->
                attribute.has(Permission.READABLE)
                        ? checkLink(attribute, attribute.readProtection(), opcode)
                        : GattStatus.READ_NOT_PERMITTED;
            case WRITE_REQ -> checkWrite(attribute, attribute.has(Permission.WRITE_REQ), opcode);
            case PREPARE_WRITE_REQ, EXECUTE_WRITE_REQ ->
                checkWrite(attribute, attribute.has(Permission.RELIABLE_WRITE), opcode);
            // On an encrypted link a plain command stands for a signed one, Part G, 4.9.2.
            case WRITE_CMD ->
                checkWrite(
                        attribute,
                        attribute.has(Permission.WRITE_CMD)
                                || (client.security.level().encrypted() && takesSignedWrites(database, attribute)),
                        opcode);
            case SIGNED_WRITE_CMD -> checkSigned(database, attribute);
            case HANDLE_VALUE_NTF, MULTIPLE_HANDLE_VALUE_NTF -> checkPush(database, attribute, Property.NOTIFY, opcode);
            case HANDLE_VALUE_IND -> checkPush(database, attribute, Property.INDICATE, opcode);
            default -> throw new IllegalArgumentException(opcode + " does not read, write or send a value");
        };
    }

    private GattStatus checkWrite(Attribute attribute, boolean permitted, AttOpcode opcode) {
        return permitted && isChangeable(attribute)
                ? checkLink(attribute, attribute.writeProtection(), opcode)
                : GattStatus.WRITE_NOT_PERMITTED;
    }

    /**
     * Whether a client can ever write this attribute. Permissions cannot tell, as a firmware's table may mark anything
     * writable.
     */
    private static boolean isChangeable(Attribute attribute) {
        if (attribute.isStackOwned() && attribute.kind() == Attribute.Kind.VALUE) {
            return attribute.type().equals(GattUuids.CLIENT_SUPPORTED_FEATURES);
        }
        return !attribute.isConstant();
    }

    private static boolean takesSignedWrites(GattDatabase database, Attribute attribute) {
        Characteristic owner = database.characteristicAt(attribute.handle());
        return owner != null
                && owner.attribute() == attribute
                && owner.has(Property.AUTHENTICATED_SIGNED_WRITES)
                && (attribute.has(Permission.AUTH_WRITABLE)
                        || attribute.has(Permission.WRITE_CMD)
                        || attribute.has(Permission.WRITE_REQ));
    }

    /** Checks a signed write. The security of the pairing that made the signing key counts in place of the link's. */
    private GattStatus checkSigned(GattDatabase database, Attribute attribute) {
        if (!takesSignedWrites(database, attribute) || !isChangeable(attribute)) {
            return GattStatus.WRITE_NOT_PERMITTED;
        }
        SecurityLevel key = client.security.peerSigningLevel();
        return key.encrypted()
                ? checkLevel(key, attribute, attribute.writeProtection(), AttOpcode.SIGNED_WRITE_CMD)
                : GattStatus.INSUFFICIENT_AUTHENTICATION;
    }

    private GattStatus checkPush(GattDatabase database, Attribute attribute, Property property, AttOpcode opcode) {
        Characteristic owner = database.characteristicAt(attribute.handle());
        return owner != null && owner.attribute() == attribute && owner.has(property)
                ? checkLink(attribute, owner.notifyProtection(), opcode)
                : GattStatus.REQUEST_NOT_SUPPORTED;
    }

    GattStatus checkLink(Attribute attribute, Protection needed, AttOpcode opcode) {
        return checkLevel(client.security.level(), attribute, needed, opcode);
    }

    private GattStatus checkLevel(SecurityLevel level, Attribute attribute, Protection needed, AttOpcode opcode) {
        if (!level.satisfies(needed.level())) {
            return shortfall(level, needed.level());
        }
        return !needed.authorization() || isAuthorized(attribute, opcode)
                ? GattStatus.SUCCESS
                : GattStatus.INSUFFICIENT_AUTHORIZATION;
    }

    private GattStatus shortfall(SecurityLevel level, SecurityLevel needed) {
        if (!level.encrypted()) {
            return client.security.hasKey()
                    ? GattStatus.INSUFFICIENT_ENCRYPTION
                    : GattStatus.INSUFFICIENT_AUTHENTICATION;
        }
        boolean weakPairing = (needed.authenticated() && !level.authenticated())
                || (needed.secureConnections() && !level.secureConnections());
        return weakPairing ? GattStatus.INSUFFICIENT_AUTHENTICATION : GattStatus.ENCRYPTION_KEY_SIZE_TOO_SHORT;
    }

    private boolean isAuthorized(Attribute attribute, AttOpcode opcode) {
        try {
            return client.served().authorizer.authorizes(client, attribute, opcode);
        } catch (RuntimeException | Error e) {
            client.loop.callbackFailed(e);
            return false;
        }
    }
}
