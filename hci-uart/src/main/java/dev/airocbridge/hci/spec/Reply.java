package dev.airocbridge.hci.spec;

/** The Command Complete or Command Status event that answered a command. Immutable: arrays are copied, in and out. */
public final class Reply {
    private final int opcode;
    private final int status;
    private final byte[] returnParameters;
    private final boolean commandStatus;

    public Reply(int opcode, int status, byte[] returnParameters, boolean commandStatus) {
        this.opcode = opcode;
        this.status = status;
        this.returnParameters = returnParameters.clone();
        this.commandStatus = commandStatus;
    }

    public int opcode() {
        return opcode;
    }

    /** The HCI status, 0 for success; see {@link HciStatus}. */
    public int status() {
        return status;
    }

    public boolean isSuccess() {
        return status == HciStatus.SUCCESS;
    }

    /** What follows the status byte. Empty for a Command Status. */
    public byte[] returnParameters() {
        return returnParameters.clone();
    }

    /** True for a Command Status: on success the work goes on, and another event reports its end. */
    public boolean isCommandStatus() {
        return commandStatus;
    }

    /** Returns this reply, or throws {@link HciException} if the controller refused. */
    public Reply check() {
        if (!isSuccess()) {
            throw new HciException("the controller refused " + Opcode.describe(opcode), status);
        }
        return this;
    }

    @Override
    public String toString() {
        return Opcode.describe(opcode) + ": " + HciStatus.describe(status);
    }
}
