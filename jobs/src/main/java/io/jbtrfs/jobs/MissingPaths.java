package io.jbtrfs.jobs;

import java.io.IOException;
import java.util.stream.Stream;

/** Explains a failure to reach a location by a path of the jobs file that does not exist, if there is one. */
public final class MissingPaths {
    private MissingPaths() {}

    /** The file's own words come first, since they have the line and the nearest spelling. */
    public static IOException explain(Stream<String> whyMissing, IOException failure) {
        return whyMissing.findFirst().map(why -> new IOException(why, failure)).orElse(failure);
    }
}
