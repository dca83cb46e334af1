package dev.airocbridge.emulator.internal.chip;

/** An application as the kit's log port (PUART) shows it: plain text, with a line of its own now and then. */
final class LogPort implements Program, Firmware {
    private final Device device;
    private final Chatter chatter;

    LogPort(Device device) {
        this.device = device;
        this.chatter = Chatter.console(device.uart());
    }

    @Override
    public void trace(byte[] text) {
        device.uart().outbound().send(text, 0);
    }

    @Override
    public void crash(int pc, int lr, int sp) {
        device.restartApplication();
    }

    @Override
    public void stop() {
        chatter.stop();
    }
}
