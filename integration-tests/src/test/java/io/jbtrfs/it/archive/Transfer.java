package io.jbtrfs.it.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.ReplicateOptions;
import io.jbtrfs.replication.Replication;
import io.jbtrfs.replication.ReplicationListener;
import io.jbtrfs.replication.Selection;
import io.jbtrfs.transport.Chunks;
import io.jbtrfs.transport.ConnectOptions;
import io.jbtrfs.transport.Endpoint;
import io.jbtrfs.transport.Listed;
import io.jbtrfs.transport.Location;
import io.jbtrfs.transport.Outgoing;
import io.jbtrfs.transport.ReceiveRequest;
import io.jbtrfs.transport.SendRequest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;

/** Moves snapshots between endpoints by hand, to get in between. */
final class Transfer {
    private Transfer() {}

    static Endpoint local(Path directory) throws IOException {
        return Endpoint.open(new Location.Local(HostPath.of(directory.toString())), ConnectOptions.DEFAULT);
    }

    static BytePath path(String name) {
        return BytePath.of(Name.of(name));
    }

    static Listed find(Endpoint endpoint, String name) throws IOException {
        return endpoint.list().subvolumes().stream()
                .filter(one -> one.path().equals(path(name)))
                .findFirst()
                .orElseThrow();
    }

    static List<String> names(Endpoint endpoint) throws IOException {
        return endpoint.list().subvolumes().stream()
                .map(one -> one.path().bytes().toLosslessText())
                .toList();
    }

    static SendRequest request(String snapshot, String parent, String as) {
        return new SendRequest(
                path(snapshot), parent == null ? null : path(parent), List.of(), Name.of(as), true, null);
    }

    static byte[] stream(Endpoint source, SendRequest request) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        try (Outgoing stream = source.send(request)) {
            for (Chunks.Chunk chunk; (chunk = stream.next()) != null; ) {
                Channels.newChannel(all).write(chunk.data());
            }
        }
        return all.toByteArray();
    }

    /** The bytes, and then whatever the last step gives. */
    static Chunks chunks(byte[] bytes, Chunks last) {
        Iterator<byte[]> first = List.of(bytes).iterator();
        return () -> first.hasNext() ? new Chunks.Chunk(ByteBuffer.wrap(first.next()), null) : last.next();
    }

    static Chunks chunks(byte[] bytes) {
        return chunks(bytes, () -> null);
    }

    static ReceiveRequest announce(String name, UUID uuid) {
        return new ReceiveRequest(Name.of(name), uuid, true, null);
    }

    static void replicate(Endpoint source, Endpoint target) throws IOException {
        ReplicateOptions once = new ReplicateOptions(ConnectOptions.DEFAULT, true, 0);
        assertThat(new Replication(source, target, once)
                        .run(Selection.ALL, ReplicationListener.NONE)
                        .conflicts())
                .isEmpty();
    }
}
