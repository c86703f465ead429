package io.jbtrfs.it.jobs;

import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Seeded names and a policy. The names crowd around the present, new year and the changes of daylight saving. */
record NameSet(List<String> names, String keep, String keepMin, String weekStart, int dayStart) {
    static NameSet random(long seed, ZonedDateTime now) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        List<Instant> landmarks = new ArrayList<>(List.of(now.toInstant(), now.toInstant()));
        Instant change = now.toInstant();
        for (int i = 0; i < 2; i++) {
            change = now.getZone().getRules().previousTransition(change).getInstant();
            landmarks.add(change.plus(Duration.ofHours(2)));
            landmarks.add(now.minusYears(i).withDayOfYear(8).toInstant());
        }
        Map<String, String> names = new TreeMap<>();
        while (names.size() < 45) {
            long minutesBack = random.nextLong(1L << random.nextInt(7, 21)) - 100;
            Instant time = landmarks.get(random.nextInt(landmarks.size())).minusSeconds(minutesBack * 60);
            add(names, time.atZone(now.getZone()), random);
        }
        String keep = Stream.of("h", "d", "w", "m", "y")
                .filter(_ -> random.nextInt(4) > 0)
                .map(unit -> (random.nextInt(8) == 0 ? "*" : random.nextInt(limitOf(unit))) + unit)
                .collect(Collectors.joining(" "));
        String unit = List.of("h", "d", "w", "m", "y").get(random.nextInt(5));
        String keepMin = random.nextBoolean() ? "latest" : random.nextInt(1, limitOf(unit) / 4 + 2) + unit;
        List<String> shuffled = new ArrayList<>(names.values());
        shuffled.addAll(List.of("s.20100101.bak", "s.20101301"));
        return new NameSet(
                shuffled,
                keep.isEmpty() ? "no" : keep,
                keepMin,
                DayOfWeek.of(random.nextInt(1, 8)).name().toLowerCase(Locale.ROOT),
                random.nextBoolean() ? 0 : random.nextInt(24));
    }

    /** By time and counter, since btrbk has no order for two spellings of one moment. */
    private static void add(Map<String, String> names, ZonedDateTime time, Random random) {
        // Read as another zone's wall clock, some times do not exist here, or exist twice.
        LocalDateTime local = time.toLocalDateTime().plusHours(random.nextInt(2));
        int counter = random.nextInt(5) == 0 ? random.nextInt(1, 13) : 0;
        ZonedDateTime meant = switch (random.nextInt(6)) {
            case 0 -> time.withZoneSameInstant(ZoneOffset.ofHours(random.nextInt(-3, 4)));
            case 1 -> time.toLocalDate().atStartOfDay(time.getZone());
            default -> local.atZone(time.getZone());
        };
        String stamp = meant.getZone() instanceof ZoneOffset
                ? DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmssXX").format(meant)
                : meant.equals(time.toLocalDate().atStartOfDay(time.getZone()))
                        ? DateTimeFormatter.ofPattern("uuuuMMdd").format(meant)
                        : DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmm").format(local);
        names.put(meant.toEpochSecond() + "_" + (100 + counter), "s." + stamp + (counter == 0 ? "" : "_" + counter));
    }

    private static int limitOf(String unit) {
        return Map.of("h", 72, "d", 40, "w", 20, "m", 15, "y", 3).get(unit);
    }
}
