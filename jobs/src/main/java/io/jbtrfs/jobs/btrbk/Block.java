package io.jbtrfs.jobs.btrbk;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A section of btrbk.conf. An option belongs to the one that was opened last. */
final class Block {
    enum Kind {
        GLOBAL,
        VOLUME,
        SUBVOLUME,
        TARGET
    }

    record Option(String key, String value, int line) {}

    final Kind kind;
    /** A path or an ssh:// URL. */
    final String url;

    final int line;
    final boolean raw;
    final Map<String, Option> options = new HashMap<>();
    final List<Block> targets = new ArrayList<>();

    Block(Kind kind, String url, int line, boolean raw) {
        this.kind = kind;
        this.url = url;
        this.line = line;
        this.raw = raw;
    }
}
