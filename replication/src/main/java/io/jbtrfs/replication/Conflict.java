package io.jbtrfs.replication;

import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.model.Name;

/** A snapshot that cannot be copied, and is left alone. The reason is a sentence that names it. */
public record Conflict(ListedSubvolume snapshot, Name name, String reason) {}
