package io.jbtrfs.it.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.ListedSubvolume;
import io.jbtrfs.endpoint.OutgoingStream;
import io.jbtrfs.endpoint.ReceiveRequest;
import io.jbtrfs.endpoint.SendRequest;
import io.jbtrfs.endpoint.StreamChunks;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Exclusions;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.replication.ReplicateOptions;
import io.jbtrfs.replication.Replication;
import io.jbtrfs.replication.ReplicationListener;
import io.jbtrfs.replication.Selection;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;

/** Moves snapshots between endpoints by hand, to get in between. */
public final class Transfer {
    private Transfer() {}

    public static Endpoint local(Path directory) throws IOException {
        return EndpointFactory.open(new Location.Local(HostPath.of(directory.toString())), ConnectOptions.DEFAULT);
    }

    public static BytePath path(String name) {
        return BytePath.of(Name.of(name));
    }

    public static ListedSubvolume find(Endpoint endpoint, String name) throws IOException {
        return endpoint.list().subvolumes().stream()
                .filter(one -> one.path().equals(path(name)))
                .findFirst()
                .orElseThrow();
    }

    public static List<String> names(Endpoint endpoint) throws IOException {
        return endpoint.list().subvolumes().stream()
                .map(one -> one.path().bytes().toLosslessText())
                .toList();
    }

    public static SendRequest request(String snapshot, String parent, String as) {
        return new SendRequest(
                path(snapshot), parent == null ? null : path(parent), List.of(), Name.of(as), true, null);
    }

    public static byte[] stream(Endpoint source, SendRequest request) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        try (OutgoingStream stream = source.send(request)) {
            for (StreamChunks.Chunk chunk; (chunk = stream.next()) != null; ) {
                Channels.newChannel(all).write(chunk.data());
            }
        }
        return all.toByteArray();
    }

    /** The bytes, and then whatever the last step gives. */
    public static StreamChunks chunks(byte[] bytes, StreamChunks last) {
        Iterator<byte[]> first = List.of(bytes).iterator();
        return () -> first.hasNext() ? new StreamChunks.Chunk(ByteBuffer.wrap(first.next()), null) : last.next();
    }

    public static StreamChunks chunks(byte[] bytes) {
        return chunks(bytes, () -> null);
    }

    public static ReceiveRequest announce(String name, UUID uuid) {
        return new ReceiveRequest(Name.of(name), uuid, true, null);
    }

    public static void replicate(Endpoint source, Endpoint target) throws IOException {
        ReplicateOptions once = new ReplicateOptions(ConnectOptions.DEFAULT, true, Exclusions.NONE, 0);
        assertThat(new Replication(source, target, once)
                        .run(Selection.ALL, ReplicationListener.NONE)
                        .conflicts())
                .isEmpty();
    }
}
