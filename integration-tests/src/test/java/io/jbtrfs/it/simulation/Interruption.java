package io.jbtrfs.it.simulation;

import java.util.List;
import java.util.random.RandomGenerator;

/**
 * A kill or a cut link, at one call of an endpoint.
 *
 * @param where the target whose endpoint it is, or null for the source
 * @param ordinal which call of that name, from 1
 * @param afterwards whether the call still takes effect
 */
record Interruption(boolean kills, Destination where, String call, int ordinal, boolean afterwards) {
    static Interruption random(boolean kills, Destination where, RandomGenerator random) {
        List<String> calls = where == null
                ? List.of("list", "takeSnapshot", "send", "delete")
                : List.of("list", "receive", "receive", "delete");
        String call = calls.get(random.nextInt(calls.size()));
        int ordinal = call.equals("list") ? random.nextInt(1, 4) : 1;
        return new Interruption(kills, where, call, ordinal, random.nextBoolean());
    }

    @Override
    public String toString() {
        return "%s %s %d on %s"
                .formatted(afterwards ? "after" : "before", call, ordinal, where == null ? "the source" : where);
    }
}
