package io.jbtrfs.it.simulation;

import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;

/**
 * What stays the same through all the nights of one seed. Any twelve seeds in a row have each kind of job with each
 * kind of second machine.
 *
 * @param ownSnapshots whether the job has a subvolume; if not, another tool takes snapshots of two series
 * @param sourceDays the policy for the snapshots: so many days, or with 0 only the latest
 * @param days the same for each target
 * @param secondAfter how many minutes the second machine runs after the first, or before it
 */
record Setup(
        boolean ownSnapshots,
        Second second,
        boolean takeover,
        boolean hasMaxAge,
        boolean usbOptional,
        boolean verifiesArchive,
        int sourceDays,
        Map<Destination, Integer> days,
        int secondAfter) {
    static final Duration MAX_AGE = Duration.ofHours(36);

    /** The machine that may join later, with the same job name, NAS and archive. */
    enum Second {
        NONE,
        INDEPENDENT,
        CLONE
    }

    static Setup of(long seed, RandomGenerator random) {
        boolean ownSnapshots = seed % 4 != 0;
        Second second = Second.values()[Math.floorMod(seed, 3)];
        List<Integer> policies = List.of(0, 2, 5);
        Map<Destination, Integer> days = new EnumMap<>(Destination.class);
        for (Destination destination : Destination.values()) {
            days.put(destination, policies.get(random.nextInt(3)));
        }
        return new Setup(
                ownSnapshots,
                second == Second.CLONE && !ownSnapshots ? Second.INDEPENDENT : second,
                random.nextInt(3) == 0,
                random.nextInt(4) > 0,
                random.nextBoolean(),
                random.nextInt(4) > 0,
                policies.get(random.nextInt(2)),
                days,
                // Two other tools that chose the same names would be in conflict for ever.
                ownSnapshots ? random.nextInt(-1, 2) : random.nextBoolean() ? 1 : -1);
    }

    List<String> series() {
        return ownSnapshots ? List.of(World.HOME) : List.of(World.HOME, World.ROOT);
    }

    boolean isRequired(Destination destination) {
        return destination != Destination.USB || !usbOptional;
    }

    String jobsFile(World world, Machine machine) {
        StringBuilder text = new StringBuilder(
                """
                state-file = '%s'
                metrics-file = '%s'
                [[job]]
                name = '%s'
                snapshots = '%s'
                retries = 0
                """.formatted(machine.stateFile, machine.metricsFile, World.HOME, world.snapshotsOf(machine.source)));
        if (ownSnapshots) {
            text.append("subvolume = '%s'\n%s".formatted(world.subvolumeOf(machine.source), policy(sourceDays)));
        }
        if (hasMaxAge) {
            text.append("max-age = '%dh'\n".formatted(MAX_AGE.toHours()));
        }
        for (Destination destination : machine.destinations()) {
            text.append("[[job.target]]\nlocation = '%s'\noptional = %s\n%s"
                    .formatted(world.locationOf(destination), !isRequired(destination), policy(days.get(destination))));
            if (destination == Destination.ARCHIVE) {
                text.append("full-every = '4d'\nverify = %s\n%s".formatted(verifiesArchive, world.archiveKeys()));
            }
        }
        return text.toString();
    }

    private static String policy(int days) {
        return days == 0 ? "keep-min = 'latest'\n" : "keep = '" + days + "d'\n";
    }
}
