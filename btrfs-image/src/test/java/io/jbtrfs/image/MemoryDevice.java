package io.jbtrfs.image;

import io.jbtrfs.image.cow.Formatter;
import io.jbtrfs.image.cow.WriteLimits;
import io.jbtrfs.image.disk.ChecksumType;
import io.jbtrfs.image.disk.Device;
import io.jbtrfs.image.disk.HostFullException;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Timestamp;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** A sparse device in memory that notes all that is done to it, so that a crash can be staged at any point. */
final class MemoryDevice implements Device {
    static final int PAGE = 4096;

    /** A page that was written, or with null contents discarded. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Change(long page, byte[] contents) {}

    private static final Change FLUSH = new Change(-1, null);

    /** Each array stays as it is once it is in here. */
    private final Map<Long, byte[]> pages;

    private final Map<Long, byte[]> initial;
    private final List<Change> log = new ArrayList<>();
    private final SortedSet<Long> pagesRead = new TreeSet<>();
    private long size;
    private int operationsLeft = Integer.MAX_VALUE;
    private long hostPages = Integer.MAX_VALUE;

    private MemoryDevice(Map<Long, byte[]> initial, long size) {
        this.initial = initial;
        this.pages = new HashMap<>(initial);
        this.size = size;
    }

    /** An empty filesystem whose nodes have one page, so that little data makes deep trees. */
    static MemoryDevice formatted(long size) throws IOException {
        MemoryDevice device = new MemoryDevice(Map.of(), size);
        Formatter.format(device, ChecksumType.CRC32C, PAGE, false, Timestamp.ZERO);
        return device.copy();
    }

    synchronized MemoryDevice copy() {
        return new MemoryDevice(new HashMap<>(pages), size);
    }

    Image open(ImageOptions options, WriteLimits limits) {
        return new Image(new SharedImageState(List.of(this), List.of(), options, limits));
    }

    /** How many pages have been changed, and flushes done. */
    synchronized int clock() {
        return log.size();
    }

    /** The moments just before each flush ends, when the most is at stake. */
    synchronized List<Integer> flushes() {
        return IntStream.range(0, log.size())
                .filter(i -> log.get(i).page < 0)
                .boxed()
                .toList();
    }

    /** What a power cut could have left: all that was flushed, and any of the later changes, in any order. */
    synchronized MemoryDevice crashedAt(int clock, Random random) {
        int durable = log.subList(0, clock).lastIndexOf(FLUSH) + 1;
        List<Change> unflushed = new ArrayList<>(log.subList(durable, clock));
        Collections.shuffle(unflushed, random);
        Map<Long, byte[]> left = new HashMap<>(initial);
        log.subList(0, durable).forEach(change -> apply(left, change));
        unflushed.subList(0, random.nextInt(unflushed.size() + 1)).forEach(change -> apply(left, change));
        return new MemoryDevice(left, size);
    }

    /** Lets so many more calls that change it succeed, and then one fail. A flush that fails loses its writes. */
    synchronized void failAfter(int operations) {
        operationsLeft = operations;
    }

    synchronized boolean hasFailed() {
        return operationsLeft < 0;
    }

    /** From now on it can take only this many more pages than it gives back. */
    synchronized void fillHost(int pagesLeft) {
        hostPages = (long) pages.size() + pagesLeft;
    }

    /** Leaves it no pages of zeros, as a sparse copy does. */
    synchronized MemoryDevice sparseCopy() {
        Map<Long, byte[]> kept = new HashMap<>(pages);
        kept.values().removeIf(page -> Arrays.equals(page, new byte[PAGE]));
        return new MemoryDevice(kept, size);
    }

    synchronized SortedSet<Long> pagesRead() {
        return new TreeSet<>(pagesRead);
    }

    synchronized Map<Long, byte[]> pages() {
        return pages;
    }

    synchronized void saveAs(Path file) throws IOException {
        Files.deleteIfExists(file);
        try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
            out.setLength(size);
            for (Map.Entry<Long, byte[]> page : new TreeMap<>(pages).entrySet()) {
                out.getChannel().write(ByteBuffer.wrap(page.getValue()), page.getKey() * PAGE);
            }
        }
    }

    private static void apply(Map<Long, byte[]> pages, Change change) {
        pages.compute(change.page, (_, _) -> change.contents);
    }

    private void note(Change change) throws HostFullException {
        if (!pages.containsKey(change.page) && pages.size() >= hostPages) {
            throw new HostFullException("the host is full");
        }
        log.add(change);
        apply(pages, change);
    }

    private void countOperation() throws IOException {
        if (operationsLeft-- == 0) {
            throw new IOException("staged I/O error");
        }
    }

    @Override
    public HostPath path() {
        return HostPath.of("memory.img");
    }

    @Override
    public synchronized long size() {
        return size;
    }

    @Override
    public synchronized void read(ByteBuffer into, long offset) throws IOException {
        if (offset < 0 || offset > size - into.remaining()) {
            throw new IOException("read beyond the end");
        }
        for (long at = offset; into.hasRemaining(); ) {
            int within = (int) (at % PAGE);
            int length = Math.min(PAGE - within, into.remaining());
            pagesRead.add(at / PAGE);
            into.put(Objects.requireNonNullElseGet(pages.get(at / PAGE), () -> new byte[PAGE]), within, length);
            at += length;
        }
    }

    @Override
    public synchronized void write(ByteBuffer data, long offset) throws IOException {
        if (offset % PAGE != 0 || data.remaining() % PAGE != 0 || offset < 0 || offset > size - data.remaining()) {
            throw new AssertionError("a write of " + data.remaining() + " bytes at " + offset);
        }
        countOperation();
        for (long page = offset / PAGE; data.hasRemaining(); page++) {
            byte[] contents = new byte[PAGE];
            data.get(contents);
            note(new Change(page, contents));
        }
    }

    @Override
    public synchronized void flush() throws IOException {
        if (operationsLeft == 0) {
            log.subList(log.lastIndexOf(FLUSH) + 1, log.size()).clear();
            pages.clear();
            pages.putAll(initial);
            log.forEach(change -> apply(pages, change));
        }
        countOperation();
        log.add(FLUSH);
    }

    @Override
    public synchronized void discard(long offset, long length) throws IOException {
        countOperation();
        for (long page = offset / PAGE; page * PAGE < Math.min(size, offset + length); page++) {
            if (pages.containsKey(page)) {
                note(new Change(page, null));
            }
        }
    }

    @Override
    public synchronized void allocate(long offset, long length) throws IOException {
        countOperation();
        for (long page = offset / PAGE; page * PAGE < offset + length; page++) {
            if (!pages.containsKey(page)) {
                note(new Change(page, new byte[PAGE]));
            }
        }
    }

    @Override
    public synchronized long hostRoom() {
        return (hostPages - pages.size()) * PAGE;
    }

    @Override
    public synchronized void grow(long newSize) throws IOException {
        countOperation();
        size = Math.max(size, newSize);
    }

    @Override
    public void close() {
        // It stays usable, like a file that is opened again.
    }
}
