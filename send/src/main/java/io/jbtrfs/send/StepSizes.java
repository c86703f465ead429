package io.jbtrfs.send;

import io.jbtrfs.stream.CommandEncoder;

/** Adds up the bytes that steps take in the stream. */
final class StepSizes implements StepSink {
    static final int HEADER = 17;

    private final CommandEncoder encoder;
    private long total;

    StepSizes(CommandEncoder encoder) {
        this.encoder = encoder;
    }

    int sizeOf(Step step) {
        return encoder.sizeOf(step.command()) + step.dataLength();
    }

    long total() {
        return total;
    }

    @Override
    public void add(Step step) {
        total += sizeOf(step);
    }

    @Override
    public void reached(long inode, long offset) {}
}
