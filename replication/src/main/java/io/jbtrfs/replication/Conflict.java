package io.jbtrfs.replication;

import io.jbtrfs.model.Name;
import io.jbtrfs.transport.Listed;

/** A snapshot that cannot be copied, and is left alone. The reason is a sentence that names it. */
public record Conflict(Listed snapshot, Name name, String reason) {}
