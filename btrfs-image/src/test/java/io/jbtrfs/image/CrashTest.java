package io.jbtrfs.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.jbtrfs.image.disk.Superblock;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whenever the power goes or a write fails, the image keeps every snapshot that it had, and can go on. */
final class CrashTest {
    private static final boolean SOAK = Boolean.getBoolean("jbtrfs.soak");
    private static final long SEED = Long.getLong("jbtrfs.seed", 1);
    private static final Name A = Name.of("a");
    private static final Name B = Name.of("b");
    private static final Name C = Name.of("c");
    private static final Name D = Name.of("d");

    /** An operation that ended at a tick of the device's clock, and the snapshots that it left. */
    private record Step(int end, Set<Name> snapshots) {}

    @TempDir
    Path scratch;

    @Test
    void aPowerCutLeavesTheStateBeforeOrAfterTheOperation() throws Exception {
        MemoryDevice device = MemoryDevice.formatted(128 << 20);
        Chain chain = new Chain(SEED);
        List<Step> steps = new ArrayList<>(List.of(new Step(0, Set.of())));
        try (Image image = device.open(ImageOptions.WRITE, Chain.TIGHT);
                Volume volume = Chain.top(image)) {
            chain.receive(volume, A, null, 1000);
            steps.add(new Step(device.clock(), Set.of(A)));
            chain.receive(volume, B, A, 200);
            steps.add(new Step(device.clock(), Set.of(A, B)));
            chain.receive(volume, C, B, 30);
            steps.add(new Step(device.clock(), Set.of(A, B, C)));
            volume.delete(B);
            steps.add(new Step(device.clock(), Set.of(A, C)));
            volume.delete(A);
            steps.add(new Step(device.clock(), Set.of(C)));
            chain.receive(volume, D, C, 30);
            steps.add(new Step(device.clock(), Set.of(C, D)));
            volume.delete(C);
            steps.add(new Step(device.clock(), Set.of(D)));
            volume.delete(D);
            steps.add(new Step(device.clock(), Set.of()));
        }
        StockCheck.assertClean(device, scratch);

        Random random = new Random(SEED);
        for (int point = 0; point < (SOAK ? 1000 : 80); point++) {
            Step before = steps.get(point % (steps.size() - 1));
            Step after = steps.get(point % (steps.size() - 1) + 1);
            List<Integer> flushes = device.flushes().stream()
                    .filter(at -> at >= before.end && at < after.end)
                    .toList();
            int clock = random.nextBoolean()
                    ? flushes.get(random.nextInt(flushes.size())) + random.nextInt(2)
                    : random.nextInt(before.end, after.end + 1);
            MemoryDevice crashed = device.crashedAt(clock, random);
            try {
                Set<Name> left = verify(crashed, chain);
                assertThat(left)
                        .isIn(
                                clock == after.end
                                        ? List.of(after.snapshots)
                                        : List.of(before.snapshots, after.snapshots));
                if (point % 9 == 0) {
                    StockCheck.assertClean(crashed, scratch);
                    goOn(crashed, chain, left);
                }
            } catch (IOException | AssertionError e) {
                throw new AssertionError("seed " + SEED + ", crash point " + point + " at " + clock, e);
            }
        }
    }

    /** Something that is done to an image with the snapshots a and b, and a partial transfer. */
    enum Operation {
        RECEIVE(Set.of(A, B, C)),
        DELETE(Set.of(B)),
        DISCARD(Set.of(A, B)),
        RESIZE(Set.of(A, B));

        @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
        private final Set<Name> outcome;

        Operation(Set<Name> outcome) {
            this.outcome = outcome;
        }

        void run(MemoryDevice device, Chain chain) throws IOException {
            try (Image image = device.open(ImageOptions.WRITE, Chain.TIGHT);
                    Volume volume = Chain.top(image)) {
                switch (this) {
                    case RECEIVE -> chain.receive(volume, C, B, 12);
                    case DELETE -> volume.delete(A);
                    case DISCARD -> volume.discard(volume.partialTransfers().getFirst());
                    case RESIZE -> image.resize(200 << 20);
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void eachCallThatFailsIsReportedAndLosesNothing(Operation operation) throws Exception {
        MemoryDevice base = MemoryDevice.formatted(128 << 20);
        Chain chain = new Chain(SEED);
        try (Image image = base.open(ImageOptions.WRITE, Chain.TIGHT);
                Volume volume = Chain.top(image)) {
            chain.receive(volume, A, null, 100);
            chain.receive(volume, B, A, 30);
            try (Draft partial = volume.begin(Chain.identity(D), null)) {
                partial.checkpoint(Bytes.of("token"));
            }
        }
        for (int calls = 0; ; calls++) {
            MemoryDevice device = base.copy();
            device.failAfter(calls);
            Throwable failure = catchThrowable(() -> operation.run(device, chain));
            if (!device.hasFailed()) {
                assertThat(failure).isNull();
                assertThat(calls).isGreaterThan(5);
                assertThat(verify(device, chain)).isEqualTo(operation.outcome);
                return;
            }
            assertThat(failure).as("call %d", calls).hasMessageContaining("staged I/O error");
            Set<Name> left = verify(device, chain);
            assertThat(left).as("call %d", calls).isIn(Set.of(A, B), operation.outcome);
            assertThat(verify(device.crashedAt(device.clock(), new Random(SEED + calls)), chain))
                    .isIn(Set.of(A, B), operation.outcome);
            if (SOAK || calls % 16 == 3) {
                goOn(device, chain, left);
            }
        }
    }

    private static Set<Name> verify(MemoryDevice device, Chain chain) throws IOException {
        try (Image image = device.open(ImageOptions.READ, Chain.TIGHT);
                Volume volume = Chain.top(image)) {
            return chain.verify(volume);
        }
    }

    /** The next writer clears up, and once all is deleted, nothing is left over. */
    private void goOn(MemoryDevice device, Chain chain, Set<Name> snapshots) throws Exception {
        Name next = Name.of("next");
        try (Image image = device.open(ImageOptions.WRITE, Chain.TIGHT);
                Volume volume = Chain.top(image)) {
            chain.receive(
                    volume,
                    next,
                    snapshots.isEmpty() ? null : snapshots.iterator().next(),
                    10);
            for (PartialTransfer partial : volume.partialTransfers()) {
                volume.resume(partial).close();
                volume.discard(partial);
            }
            assertThat(chain.verify(volume)).containsAll(snapshots).contains(next);
            StockCheck.assertClean(device, scratch);
            for (Subvolume subvolume : volume.list()) {
                volume.delete(subvolume.name());
            }
        }
        assertThat(Superblock.read(device).bytesUsed()).isLessThan(16L * MemoryDevice.PAGE);
    }
}
