package io.jbtrfs.linux;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.util.Optional;

/** Asks util-linux's libblkid what a device holds. It knows far more formats than we could keep up with. */
@SuppressWarnings("restricted")
public final class Blkid {
    private static final int WITH_TYPE = 1 << 5;
    private static final int DESPITE_BAD_CHECKSUM = 1 << 10;
    private static final int NOTHING_FOUND = 1;

    private final SymbolLookup library;
    private final Arena arena;

    private Blkid(Arena arena) throws IOException {
        this.arena = arena;
        try {
            library = SymbolLookup.libraryLookup("libblkid.so.1", arena);
        } catch (IllegalArgumentException e) {
            throw new IOException("libblkid is not installed", e);
        }
    }

    /** The type of the filesystem, volume or partition table on a device, such as ext4, crypto_LUKS or gpt. */
    public static Optional<String> contentsOf(Fd device) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            return new Blkid(arena).probe(device);
        }
    }

    private Optional<String> probe(Fd device) throws IOException {
        long probe = call("blkid_new_probe", 0, 0, 0);
        if (probe == 0) {
            throw new IOException("libblkid is out of memory");
        }
        try {
            call("blkid_probe_enable_partitions", probe, 1, 0);
            call("blkid_probe_set_superblocks_flags", probe, WITH_TYPE | DESPITE_BAD_CHECKSUM, 0);
            int outcome = (int) call("blkid_probe_set_device", probe, device.number(), 0);
            outcome = outcome == 0 ? (int) call("blkid_do_fullprobe", probe, 0, 0) : -1;
            if (outcome < 0) {
                throw new IOException("libblkid cannot read it");
            }
            if (outcome == NOTHING_FOUND) {
                return Optional.empty();
            }
            Optional<String> type = value(probe, "TYPE");
            return type.isPresent() ? type : Optional.of(value(probe, "PTTYPE").orElse("unknown data"));
        } finally {
            call("blkid_free_probe", probe, 0, 0);
        }
    }

    private Optional<String> value(long probe, String name) throws IOException {
        MemorySegment text = arena.allocate(ValueLayout.ADDRESS);
        int outcome = (int)
                call("blkid_probe_lookup_value", probe, arena.allocateFrom(name).address(), text.address());
        return outcome != 0
                ? Optional.empty()
                : Optional.of(text.get(ValueLayout.ADDRESS, 0)
                        .reinterpret(Integer.MAX_VALUE)
                        .getString(0));
    }

    /** Arguments are machine words, as in {@link Libc}. The fourth is 0 wherever a function has one. */
    private long call(String function, long a, long b, long c) throws IOException {
        ValueLayout word = ValueLayout.JAVA_LONG;
        MethodHandle handle = Linker.nativeLinker()
                .downcallHandle(
                        library.find(function).orElseThrow(() -> new IOException("libblkid lacks " + function)),
                        FunctionDescriptor.of(word, word, word, word, word));
        try {
            return (long) handle.invokeExact(a, b, c, 0L);
        } catch (RuntimeException | Error unchecked) {
            throw unchecked;
        } catch (Throwable impossible) {
            throw new AssertionError(impossible);
        }
    }
}
