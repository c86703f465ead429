package io.jbtrfs.it.contract;

import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.Identity;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Snapshot;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;

/** The filesystem of one contract test, and short ways to work on it. */
public final class Subject {
    static final String HERE = "here";
    static final String ELSEWHERE = "elsewhere";

    interface Opener {
        Volume open(String directory, Volume.Reach reach) throws IOException;
    }

    private final Lab lab;
    private final Path image;
    private final Opener opener;
    private Volume volume;

    Subject(Lab lab, Path image, Opener opener) {
        this.lab = lab;
        this.image = image;
        this.opener = opener;
    }

    static BytePath path(String text) throws IOException {
        return BytePath.parse(Bytes.of(text));
    }

    static Identity identity(String name) {
        return new Identity(Name.of(name), UUID.nameUUIDFromBytes(Data.text(name)), 42, null);
    }

    static void put(Draft draft, String path, byte[] data) throws IOException {
        draft.createFile(path(path));
        draft.write(path(path), 0, ByteBuffer.wrap(data));
    }

    Path image() {
        return image;
    }

    Volume volume() throws IOException {
        return volume == null ? reopen(HERE, Volume.Reach.MOUNT) : volume;
    }

    Volume reopen(String directory, Volume.Reach reach) throws IOException {
        closeVolume();
        volume = opener.open(directory, reach);
        return volume;
    }

    void closeVolume() throws IOException {
        if (volume != null) {
            volume.close();
            volume = null;
        }
    }

    /** Lets the kernel work on the mounted top level. */
    void withKernel(Editor.Action<Path> action) throws IOException {
        closeVolume();
        try (Mount mount = lab.mount(image, "compress=zstd")) {
            action.apply(mount.path());
        }
    }

    List<String> names() throws IOException {
        return volume().list().stream()
                .map(subvolume -> subvolume.name().toString())
                .toList();
    }

    Subvolume listed(String name) throws IOException {
        return volume().list().stream()
                .filter(subvolume -> subvolume.name().equals(Name.of(name)))
                .findFirst()
                .orElseThrow();
    }

    Draft begin(String name) throws IOException {
        return volume().begin(identity(name), null);
    }

    /** Starts from the subvolume that was published under the parent's name. */
    Draft begin(String name, String parent) throws IOException {
        UUID parentUuid = listed(parent).streamUuid();
        Identity identity = new Identity(Name.of(name), identity(name).uuid(), 43, parentUuid);
        return volume().begin(identity, volume().find(parentUuid).getFirst());
    }

    Contents publish(String name, Editor.Action<Draft> steps) throws IOException {
        return finish(begin(name), name, steps);
    }

    Contents publish(String name, String parent, Editor.Action<Draft> steps) throws IOException {
        return finish(begin(name, parent), name, steps);
    }

    Contents finish(Draft draft, String name, Editor.Action<Draft> steps) throws IOException {
        try (draft) {
            steps.apply(draft);
            draft.publish();
        }
        return read(name);
    }

    Contents read(String name) throws IOException {
        try (Snapshot snapshot = volume().open(listed(name))) {
            return new Contents(snapshot);
        }
    }
}
