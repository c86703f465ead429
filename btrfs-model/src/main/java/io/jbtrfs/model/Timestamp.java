package io.jbtrfs.model;

/** A time as btrfs stores it. Its range is wider than {@link java.time.Instant}'s. */
public record Timestamp(long seconds, int nanos) implements Comparable<Timestamp> {
    public static final Timestamp ZERO = new Timestamp(0, 0);

    public static Timestamp read(byte[] bytes, int at) {
        return new Timestamp(LittleEndian.i64(bytes, at), LittleEndian.i32(bytes, at + 8));
    }

    public void write(byte[] bytes, int at) {
        LittleEndian.put64(bytes, at, seconds);
        LittleEndian.put32(bytes, at + 8, nanos);
    }

    @Override
    public int compareTo(Timestamp other) {
        return seconds != other.seconds ? Long.compare(seconds, other.seconds) : Integer.compare(nanos, other.nanos);
    }
}
