package io.jbtrfs.it.bench;

import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.Open;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Writes a workload into a subvolume. */
final class Filler {
    private static final int MIB = 1 << 20;
    private static final int PIECE = 16 * 1024;
    private static final int SECTOR = 4096;
    private static final int FILES_PER_DIRECTORY = 50;
    private static final int DISK_MIB = 512;

    private final SplittableRandom random = new SplittableRandom(1);
    private final Words words = new Words(random);
    private final Path top;

    Filler(Path top) {
        this.top = top;
    }

    void fill(Workload workload, int size) throws IOException {
        switch (workload) {
            case SMALL -> smallFiles(size);
            case NIGHTLY -> {
                smallFiles(size);
                bigFiles(1, DISK_MIB, () -> noise(MIB));
            }
            case PACKED -> bigFiles(16, size / 16, () -> words.next(MIB));
            case LARGE -> bigFiles(8, size / 8, () -> noise(MIB));
            case REFLINKS -> reflinks(size / 8);
            case DIRECTORY -> {
                for (int i = 0; i < size; i++) {
                    Files.createFile(top.resolve("entry-" + i));
                }
            }
            case EXTENTS -> {
                try (Fd file = create("sieve")) {
                    for (long i = 0; i < size; i++) {
                        file.writeAt(ByteBuffer.wrap(noise(SECTOR)), 2 * i * SECTOR);
                    }
                }
            }
            case REFERENCES -> {
                Files.write(top.resolve("base"), noise(PIECE));
                cloneBase("repeats", Collections.nCopies(size - 1, 0));
            }
        }
    }

    /** Edits 2% of the files, removes 1%, adds 1%, moves 20 directories, and writes 4,000 times to the disk image. */
    void passADay(int files) throws IOException {
        List<Integer> chosen = shuffled(files);
        int percent = files / 100;
        for (int i = 0; i < percent; i++) {
            Files.write(file(chosen.get(i)), smallText());
            Files.write(file(chosen.get(percent + i)), smallText(), StandardOpenOption.APPEND);
            Files.delete(file(chosen.get(2 * percent + i)));
            Files.write(file(random.nextInt(files)).resolveSibling("new-" + i), smallText());
        }
        for (int directory : shuffled(files / FILES_PER_DIRECTORY).subList(0, 20)) {
            Files.move(file(directory * FILES_PER_DIRECTORY).getParent(), top.resolve("moved-" + directory));
        }
        try (Fd disk = create("big-0")) {
            for (int i = 0; i < 4000; i++) {
                disk.writeAt(ByteBuffer.wrap(noise(PIECE)), (long) random.nextInt(DISK_MIB * (MIB / PIECE)) * PIECE);
            }
        }
    }

    void editOneFile(int files) throws IOException {
        Files.write(file(files / 2), words.next(2 * SECTOR));
    }

    private void smallFiles(int count) throws IOException {
        for (int i = 0; i < count; i++) {
            if (i % FILES_PER_DIRECTORY == 0) {
                Files.createDirectories(file(i).getParent());
            }
            Files.write(file(i), smallText());
        }
    }

    private Path file(int number) {
        int directory = number / FILES_PER_DIRECTORY;
        return top.resolve("d" + directory / 50 + "/e" + directory + "/file-" + number % FILES_PER_DIRECTORY + ".txt");
    }

    private void bigFiles(int count, int mebibytes, Supplier<byte[]> contents) throws IOException {
        for (int i = 0; i < count; i++) {
            try (Fd file = create("big-" + i)) {
                for (int written = 0; written < mebibytes; written++) {
                    file.write(ByteBuffer.wrap(contents.get()));
                }
            }
        }
    }

    private void reflinks(int extents) throws IOException {
        try (Fd base = create("base")) {
            // Every other piece first, or neighbours would merge into one extent.
            for (int first = 0; first < 2; first++) {
                for (long i = first; i < extents; i += 2) {
                    base.writeAt(ByteBuffer.wrap(noise(PIECE)), i * PIECE);
                }
                base.sync();
            }
        }
        for (int copy = 0; copy < 7; copy++) {
            cloneBase("copy-" + copy, shuffled(extents));
        }
    }

    private void cloneBase(String name, List<Integer> pieces) throws IOException {
        try (Fd base = new Editor(top).open("base", Open.READ);
                Fd copy = create(name)) {
            for (int i = 0; i < pieces.size(); i++) {
                copy.ioctlWords(
                        Editor.CLONE_RANGE, base.number(), (long) pieces.get(i) * PIECE, PIECE, (long) i * PIECE);
            }
        }
    }

    private Fd create(String name) throws IOException {
        return new Editor(top).open(name, Open.WRITE | Open.CREATE);
    }

    private List<Integer> shuffled(int count) {
        List<Integer> numbers =
                new ArrayList<>(IntStream.range(0, count).boxed().toList());
        Collections.shuffle(numbers, random);
        return numbers;
    }

    private byte[] smallText() {
        return words.next((int) Math.min(Math.exp(random.nextGaussian(7.6, 1.3)), MIB));
    }

    private byte[] noise(int size) {
        return Data.noise(random.nextLong(), size);
    }
}
