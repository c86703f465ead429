package io.jbtrfs.receive;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.EncodedRange;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.PartialTransfer;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.Volume;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A volume in memory whose drafts note each call as a line, such as "truncate file 5". */
final class RecordingVolume implements Volume {
    final List<String> calls = new ArrayList<>();
    final List<Subvolume> subvolumes = new ArrayList<>();
    final Set<Subvolume> edited = new HashSet<>();

    /** The calls, as they are noted, that fail. */
    final Map<String, IOException> failures = new TreeMap<>();

    final ByteArrayOutputStream written = new ByteArrayOutputStream();
    boolean storesEncoded;

    Subvolume addReplica(String name, UUID received, long transid, boolean readOnly) {
        Subvolume replica = new Subvolume(
                location().resolve(Name.of(name)),
                Name.of(name),
                0,
                new UUID(9, subvolumes.size()),
                null,
                readOnly,
                0,
                0,
                0,
                Timestamp.ZERO,
                new Subvolume.Receipt(received, transid, 0, Timestamp.ZERO));
        subvolumes.add(replica);
        return replica;
    }

    Draft draft() {
        return (Draft) Proxy.newProxyInstance(
                Draft.class.getClassLoader(),
                new Class<?>[] {Draft.class},
                (_, method, arguments) -> call(method.getName(), arguments == null ? new Object[0] : arguments));
    }

    private Object call(String method, Object[] arguments) throws IOException {
        if (method.equals("expect")) {
            return null;
        }
        String line = Stream.concat(Stream.of(method), Stream.of(arguments).map(RecordingVolume::show))
                .collect(Collectors.joining(" "));
        calls.add(line);
        if (failures.containsKey(line)) {
            throw failures.get(line);
        }
        if (arguments.length > 0 && arguments[arguments.length - 1] instanceof ByteBuffer data) {
            // It uses the buffer up, as a draft may.
            byte[] bytes = new byte[data.remaining()];
            data.get(bytes);
            written.writeBytes(method.equals("write") ? bytes : new byte[0]);
        }
        return switch (method) {
            case "writeEncoded" -> storesEncoded;
            case "salvage" -> Name.of("kept.partial");
            default -> null;
        };
    }

    private static String show(Object argument) {
        return switch (argument) {
            case ByteBuffer _ -> "DATA";
            case EncodedRange range -> range.encoding().name();
            case Timestamp time -> time.seconds() + "." + time.nanos();
            case DeviceNumber device -> device.major() + ":" + device.minor();
            case Draft.CloneSource(Subvolume from, BytePath path, long offset) ->
                (from == null ? "DRAFT" : from.name()) + "/" + path + "@" + offset;
            default -> argument.toString();
        };
    }

    @Override
    public HostPath location() {
        return HostPath.of("/backup");
    }

    @Override
    public List<Subvolume> find(UUID uuid) {
        return subvolumes.stream().filter(one -> one.streamUuid().equals(uuid)).toList();
    }

    @Override
    public boolean wasEdited(Subvolume replica) {
        return edited.contains(replica);
    }

    @Override
    public Draft begin(Identity identity, Subvolume parent) {
        calls.add("begin " + identity.name() + (parent == null ? "" : " from " + parent.name()));
        return draft();
    }

    @Override
    public Draft resume(PartialTransfer partial) {
        calls.add("resume " + partial.key());
        return draft();
    }

    // A receiver has no business with the rest.

    @Override
    public List<Subvolume> list() {
        throw new UnsupportedOperationException();
    }

    @Override
    public boolean contains(Name name) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Snapshot open(Subvolume subvolume) {
        throw new UnsupportedOperationException();
    }

    @Override
    public List<PartialTransfer> partialTransfers() {
        throw new UnsupportedOperationException();
    }

    @Override
    public void discard(PartialTransfer partial) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Subvolume takeSnapshot(Subvolume source, Name name) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void delete(Name name) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long freeBytes() {
        throw new UnsupportedOperationException();
    }

    @Override
    public void close() {
        throw new UnsupportedOperationException();
    }
}
