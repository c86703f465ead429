package io.jbtrfs.image;

import static io.jbtrfs.model.LittleEndian.u16;
import static io.jbtrfs.model.LittleEndian.u8;

import io.jbtrfs.image.cow.WriteLimits;
import io.jbtrfs.image.disk.ChecksumType;
import io.jbtrfs.image.disk.Checksummer;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.FileExtent;
import io.jbtrfs.model.ItemCursor;
import io.jbtrfs.model.ItemType;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * Damages the superblock and tree blocks of a small image, and gives them valid checksums again so that the damage is
 * seen. Whatever is then done with the image must end, with a result or an IOException.
 *
 * <p>The input is a byte whose lowest bit asks for writing too, and then patches: block, offset (two bytes), length, bytes.
 */
public final class ImageFuzzer {
    private static final int CHECKSUM_FIELD = 32;
    private static final Name OLD = Name.of("old");
    private static final Name NEW = Name.of("new");
    private static final MemoryDevice SAMPLE;

    /** For each block that is in use, the pages that hold its copies. */
    private static final List<List<Long>> BLOCKS = new ArrayList<>();

    static {
        try {
            SAMPLE = sample();
            MemoryDevice probe = SAMPLE.copy();
            read(probe);
            write(probe);
            Checksummer checksummer = ChecksumType.CRC32C.newChecksummer();
            for (long page : probe.pagesRead()) {
                byte[] contents = SAMPLE.pages().getOrDefault(page, new byte[MemoryDevice.PAGE]);
                byte[] sealed = contents.clone();
                checksummer.seal(sealed);
                if (Arrays.equals(contents, sealed)) {
                    BLOCKS.add(SAMPLE.pages().keySet().stream()
                            .filter(other -> Arrays.equals(SAMPLE.pages().get(other), contents))
                            .toList());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private ImageFuzzer() {}

    private static MemoryDevice sample() throws IOException {
        MemoryDevice device = MemoryDevice.formatted(64 << 20);
        Chain chain = new Chain(1);
        try (Image image = device.open(ImageOptions.WRITE.withCompression(true), WriteLimits.DEFAULT);
                Volume volume = Chain.top(image)) {
            chain.receive(volume, OLD, null, 40);
            chain.receive(volume, NEW, OLD, 5);
            try (Draft draft = volume.begin(Chain.identity(Name.of("partial")), null)) {
                draft.checkpoint(Bytes.of("token"));
            }
        }
        return device.copy();
    }

    public static void fuzzerTestOneInput(byte[] input) {
        survives(input);
    }

    /** Whether the damage went unnoticed. */
    static boolean survives(byte[] input) {
        MemoryDevice device = SAMPLE.copy();
        Checksummer checksummer = ChecksumType.CRC32C.newChecksummer();
        for (int at = 1; at + 4 < input.length; ) {
            List<Long> copies = BLOCKS.get(u8(input, at) % BLOCKS.size());
            int offset = Math.max(CHECKSUM_FIELD, u16(input, at + 1) % MemoryDevice.PAGE);
            int length =
                    Math.min(1 + u8(input, at + 3) % 16, Math.min(input.length - at - 4, MemoryDevice.PAGE - offset));
            byte[] block = device.pages().get(copies.getFirst()).clone();
            System.arraycopy(input, at + 4, block, offset, length);
            checksummer.seal(block);
            copies.forEach(page -> device.pages().put(page, block));
            at += 4 + length;
        }
        try {
            if (input.length > 0 && input[0] % 2 != 0) {
                write(device);
            }
            read(device);
            return true;
        } catch (IOException _) {
            return false;
        }
    }

    private static void read(MemoryDevice device) throws IOException {
        try (Image image = device.open(ImageOptions.READ, WriteLimits.DEFAULT);
                Volume volume = Chain.top(image);
                Snapshot newer = image.snapshot(BytePath.of(NEW))) {
            volume.freeBytes();
            volume.partialTransfers();
            image.directoriesIn(BytePath.TOP);
            for (Subvolume subvolume : volume.list()) {
                volume.find(subvolume.streamUuid());
                volume.wasEdited(subvolume);
                try (Snapshot snapshot = volume.open(subvolume)) {
                    snapshot.origin();
                    snapshot.inodesThatMayDiffer(newer);
                    Chain.read(snapshot);
                }
            }
            ItemCursor items = newer.items();
            for (boolean more = items.seek(0, 0, 0); more; more = items.next()) {
                if (items.type() == ItemType.EXTENT_DATA
                        && FileExtent.read(items) instanceof FileExtent.Regular extent) {
                    newer.referencesTo(extent.address());
                }
            }
            newer.requireUnchanged();
        }
    }

    private static void write(MemoryDevice device) throws IOException {
        try (Image image = device.open(ImageOptions.WRITE, WriteLimits.DEFAULT);
                Volume volume = Chain.top(image);
                Snapshot parent = image.snapshot(BytePath.of(NEW))) {
            try (Draft draft = volume.begin(Chain.identity(Name.of("newest")), parent.subvolume())) {
                int step = 0;
                for (Bytes name : Chain.read(parent).keySet()) {
                    BytePath path = BytePath.parse(name);
                    switch (step++ % 5) {
                        case 0 -> draft.unlink(path);
                        case 1 -> draft.write(path, 4000, ByteBuffer.allocate(200));
                        case 2 -> draft.truncate(path, 100);
                        case 3 -> draft.cloneRange(path, 4096, 0, new Draft.CloneSource(parent.subvolume(), path, 0));
                        default -> draft.rename(path, BytePath.of(Name.of("moved")));
                    }
                }
                draft.publish();
            }
            volume.delete(OLD);
        }
    }

    /** One or two small patches, mostly on the slots and the item bodies at a block's two ends. */
    static byte[] randomInput(Random random) {
        ByteBuffer input =
                ByteBuffer.allocate(32).order(ByteOrder.LITTLE_ENDIAN).put((byte) random.nextInt(2));
        for (int patches = 1 + random.nextInt(2); patches > 0; patches--) {
            int distance = random.nextInt(random.nextBoolean() ? 600 : MemoryDevice.PAGE);
            int length = 1 << random.nextInt(4);
            input.put((byte) random.nextInt(BLOCKS.size()))
                    .putShort((short) (random.nextBoolean() ? distance : MemoryDevice.PAGE - 1 - distance))
                    .put((byte) (length - 1));
            for (int kind = random.nextInt(3); length > 0; length--) {
                input.put((byte) (kind == 0 ? random.nextInt() : 1 - kind));
            }
        }
        return Arrays.copyOf(input.array(), input.position());
    }

    /** Fills a directory with seeds. */
    public static void main(String[] args) throws IOException {
        Random random = new Random(1);
        for (int i = 0; i < 200; i++) {
            Files.write(Path.of(args[0], "seed-" + i), randomInput(random));
        }
    }
}
