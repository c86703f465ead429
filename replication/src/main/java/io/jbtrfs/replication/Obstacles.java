package io.jbtrfs.replication;

import io.jbtrfs.model.Name;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/**
 * What attempts have shown that no listing does.
 *
 * @param namesInUse those that the target has for something that is no snapshot
 * @param unreadable by stream UUID, why the source could not deliver a snapshot
 */
record Obstacles(Set<Name> namesInUse, Map<UUID, String> unreadable) {
    static final Obstacles NONE = new Obstacles(Set.of(), Map.of());
}
