package dev.airocbridge.att;

/** What became of a value that was offered for sending. Only an accepted one is sent. */
public enum SendResult {
    /** The value is queued. It is sent once and in order, unless its bearer closes first. */
    ACCEPTED(GattStatus.SUCCESS, "accepted"),
    /** The queue is full. Offer it again when the congestion ends. */
    CONGESTED(GattStatus.CONGESTED, "the send queue is full"),
    /** The value is longer than the bearer's MTU allows. */
    TOO_LONG(GattStatus.INVALID_ATTRIBUTE_VALUE_LENGTH, "the value does not fit the MTU"),
    /** The client has not enabled notifications. */
    NOT_SUBSCRIBED(GattStatus.CCC_CFG_ERR, "the client has not subscribed"),
    /** The link is not secure enough for this value, or the client has yet to learn of a database change. */
    NOT_PERMITTED(GattStatus.NOT_ALLOWED, "the value may not be sent on this link now"),
    /** The bearer or the link is gone. */
    CLOSED(GattStatus.INVALID_CONNECTION_ID, "the connection is closed");

    @SuppressWarnings("ImmutableEnumChecker") // a record of one int
    private final GattStatus status;

    private final String meaning;

    SendResult(GattStatus status, String meaning) {
        this.status = status;
        this.meaning = meaning;
    }

    public boolean isAccepted() {
        return this == ACCEPTED;
    }

    /** The result in words, for a message. */
    public String meaning() {
        return meaning;
    }

    /** Throws a {@link GattException} unless the value was accepted. */
    public void check() {
        if (this != ACCEPTED) {
            throw new GattException(status, meaning);
        }
    }
}
