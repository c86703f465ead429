package io.jbtrfs.model;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What a draft becomes: its name, the stream's UUID and transid, and the UUID by which the stream names its parent. */
public record Identity(
        Name name, UUID uuid, long transid, @Nullable UUID parentUuid) {}
