package io.jbtrfs.endpoint.facet;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import java.util.ArrayList;
import java.util.List;

/** One path of a snapshot, with {@link #ASPECT_SIZE} bytes of digest for each {@link Aspect}, in their order. */
public record PathDigest(BytePath path, Bytes aspects) {
    public static final int ASPECT_SIZE = 16;

    public static final int SIZE = ASPECT_SIZE * Aspect.values().length;

    /** The order is part of the protocol. */
    public enum Aspect {
        TYPE("type"),
        CONTENTS("contents"),
        MODE("mode"),
        OWNER("owner"),
        MTIME("mtime"),
        XATTRS("xattrs"),
        LINKS("hard links"),
        FLAGS("file flags");

        private final String label;

        Aspect(String label) {
            this.label = label;
        }

        @Override
        public String toString() {
            return label;
        }
    }

    public List<Aspect> differencesFrom(PathDigest other) {
        List<Aspect> different = new ArrayList<>();
        int at = 0;
        for (Aspect aspect : Aspect.values()) {
            if (!aspects.slice(at, at + ASPECT_SIZE).equals(other.aspects.slice(at, at + ASPECT_SIZE))) {
                different.add(aspect);
            }
            at += ASPECT_SIZE;
        }
        return different;
    }
}
