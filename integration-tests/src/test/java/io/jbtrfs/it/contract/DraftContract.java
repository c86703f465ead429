package io.jbtrfs.it.contract;

import static io.jbtrfs.it.contract.Subject.path;
import static io.jbtrfs.it.contract.Subject.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.DeviceNumber;
import io.jbtrfs.model.Draft;
import io.jbtrfs.model.FileType;
import io.jbtrfs.model.InodeFlags;
import io.jbtrfs.model.InodeItem;
import io.jbtrfs.model.Timestamp;
import io.jbtrfs.model.TreeMismatchException;
import io.jbtrfs.model.Xattrs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** A draft's names and metadata. */
public interface DraftContract {
    Subject subject();

    @Test
    default void createsEveryKindOfInode() throws IOException {
        DeviceNumber device = new DeviceNumber(60, 0xF_FFFF);
        Contents result = subject().publish("a", draft -> {
            draft.createDirectory(path("\udcff"));
            draft.createFile(path("\udcff/file"));
            draft.createSymlink(path("symlink"), Bytes.of("../\udcfe"));
            draft.createSpecial(path("block"), FileType.BLOCK_DEVICE, 0666, device);
            draft.createSpecial(path("fifo"), FileType.FIFO, 0640, DeviceNumber.NONE);
            draft.createSpecial(path("socket"), FileType.SOCKET, 0600, DeviceNumber.NONE);
        });
        assertThat(result.paths())
                .extracting(name -> result.item(name).type())
                .containsExactly(
                        FileType.BLOCK_DEVICE,
                        FileType.FIFO,
                        FileType.SOCKET,
                        FileType.SYMLINK,
                        FileType.DIRECTORY,
                        FileType.REGULAR);
        assertThat(result.item("\udcff").permissions()).isEqualTo(0700);
        assertThat(result.item("\udcff/file").permissions()).isEqualTo(0600);
        assertThat(result.item("block").device()).isEqualTo(device);
        assertThat(result.data("symlink")).isEqualTo(Bytes.of("../\udcfe").toArray());
    }

    @Test
    default void movesLinksAndRemovesNames() throws IOException {
        Contents result = subject().publish("a", draft -> {
            draft.createDirectory(path("d"));
            draft.createDirectory(path("gone"));
            put(draft, "victim", Data.text("replaced"));
            put(draft, "d/file", Data.text("one"));
            draft.link(path("twin"), path("d/file"));
            draft.link(path("brief"), path("twin"));
            draft.rename(path("d"), path("e"));
            draft.createDirectory(path("d"));
            put(draft, "d/file", Data.text("two"));
            draft.rename(path("twin"), path("victim"));
            draft.unlink(path("brief"));
            draft.removeDirectory(path("gone"));
        });
        assertThat(result.paths()).containsExactly("d", "d/file", "e", "e/file", "victim");
        assertThat(result.inode("victim").number())
                .isEqualTo(result.inode("e/file").number());
        assertThat(result.item("victim").links()).isEqualTo(2);
        assertThat(result.data("victim")).isEqualTo(Data.text("one"));
        assertThat(result.data("d/file")).isEqualTo(Data.text("two"));
    }

    @Test
    default void whatTheTreeRulesOutIsAMismatchAndDoesNoHarm() throws IOException {
        Contents result = subject().publish("a", draft -> {
            draft.createDirectory(path("d"));
            put(draft, "d/file", Data.text("x"));
            draft.createSymlink(path("to d"), Bytes.of("d"));
            draft.createSymlink(path("to file"), Bytes.of("d/file"));
            draft.createSpecial(path("fifo"), FileType.FIFO, 0600, DeviceNumber.NONE);
            List<ThrowingCallable> misfits = List.of(
                    () -> draft.createFile(path("d/file")),
                    () -> draft.createDirectory(path("absent/d")),
                    () -> draft.createFile(path("d/file/below")),
                    () -> draft.createFile(path("to d/new")),
                    () -> draft.unlink(path("absent")),
                    () -> draft.unlink(path("d")),
                    () -> draft.removeDirectory(path("d")),
                    () -> draft.removeDirectory(path("d/file")),
                    () -> draft.removeDirectory(BytePath.TOP),
                    () -> draft.rename(path("d"), path("d/inside")),
                    () -> draft.rename(path("fifo"), path("d")),
                    () -> draft.link(path("new"), path("d")),
                    () -> draft.link(path("fifo"), path("d/file")),
                    () -> draft.write(path("to file"), 0, ByteBuffer.allocate(1)),
                    () -> draft.write(path("fifo"), 0, ByteBuffer.allocate(1)),
                    () -> draft.truncate(path("d"), 0),
                    () -> draft.cloneRange(path("d/file"), 0, 1, new Draft.CloneSource(null, path("to file"), 0)),
                    () -> draft.setOwner(path("absent"), 1, 1));
            for (int i = 0; i < misfits.size(); i++) {
                assertThatThrownBy(misfits.get(i), "misfit %d", i).isInstanceOf(TreeMismatchException.class);
            }
            draft.createFile(path("after"));
        });
        assertThat(result.paths()).containsExactly("after", "d", "d/file", "fifo", "to d", "to file");
        assertThat(result.data("d/file")).isEqualTo(Data.text("x"));
    }

    @Test
    default void setsAttributes() throws IOException {
        Timestamp atime = new Timestamp(-5, 999_999_999);
        Timestamp mtime = new Timestamp(1L << 40, 1);
        Contents result = subject().publish("a", draft -> {
            draft.createFile(path("file"));
            draft.createSymlink(path("symlink"), Bytes.of("file"));
            draft.setOwner(path("symlink"), 0xFFFF_FFFEL, 7);
            draft.setTimes(path("symlink"), atime, mtime);
            draft.setXattr(path("file"), Bytes.of("user.kept"), Bytes.of("old"));
            draft.setXattr(path("file"), Bytes.of("user.kept"), Bytes.EMPTY);
            draft.setXattr(path("file"), Bytes.of("user.gone"), Bytes.of("x"));
            draft.removeXattr(path("file"), Bytes.of("user.gone"));
            draft.removeXattr(path("file"), Bytes.of("user.never"));
            draft.setTimes(BytePath.TOP, atime, mtime);
            draft.createFile(path("after the times"));
        });
        assertThat(result.item("symlink"))
                .extracting(InodeItem::uid, InodeItem::gid, InodeItem::atime, InodeItem::mtime)
                .containsExactly(0xFFFF_FFFEL, 7L, atime, mtime);
        assertThat(result.item("file").uid()).isZero();
        assertThat(result.inode("file").xattrs()).isEqualTo(Map.of(Bytes.of("user.kept"), Bytes.EMPTY));
        assertThat(result.item("").mtime()).isEqualTo(mtime);
    }

    @Test
    default void newInodesInheritNothing() throws IOException {
        subject().publish("a", draft -> {
            draft.createDirectory(path("rich"));
            draft.createDirectory(path("nocow"));
            draft.setXattr(path("rich"), Xattrs.DEFAULT_ACL, Data.acl(5));
            draft.setXattr(path("rich"), Xattrs.COMPRESSION, Bytes.of("zlib"));
            draft.setFlags(path("nocow"), InodeFlags.NODATACOW | InodeFlags.NODUMP, InodeFlags.REPLICATED);
            draft.createFile(path("rich/first"));
            draft.createFile(path("nocow/first"));
        });
        Contents result = subject().publish("b", "a", draft -> {
            for (String directory : List.of("rich", "nocow")) {
                draft.createFile(path(directory + "/file"));
                draft.createDirectory(path(directory + "/directory"));
                draft.createSpecial(path(directory + "/fifo"), FileType.FIFO, 0600, DeviceNumber.NONE);
            }
        });
        assertThat(result.paths())
                .filteredOn(name -> name.contains("/"))
                .hasSize(8)
                .allSatisfy(name -> {
                    assertThat(result.inode(name).xattrs()).as(name).isEmpty();
                    // No call can read or change the flags of a FIFO.
                    long visible = name.endsWith("fifo") ? 0 : InodeFlags.REPLICATED;
                    assertThat(result.item(name).flags() & visible).as(name).isZero();
                });
        assertThat(result.inode("rich").xattrs()).containsOnlyKeys(Xattrs.INHERITED);
        assertThat(result.item("nocow").flags() & InodeFlags.REPLICATED)
                .isEqualTo(InodeFlags.NODATACOW | InodeFlags.NODUMP);
    }

    @Test
    default void flagsLeaveTheCompressionPropertyAlone() throws IOException {
        Map<String, String> properties = Map.of("packed", "lzo", "left plain", "no");
        subject().publish("a", draft -> {
            for (String name : properties.keySet()) {
                put(draft, name, Data.text("old"));
                draft.setXattr(path(name), Xattrs.COMPRESSION, Bytes.of(properties.get(name)));
                draft.setFlags(path(name), InodeFlags.IMMUTABLE | InodeFlags.NODUMP, InodeFlags.REPLICATED);
            }
        });
        Contents result = subject().publish("b", "a", draft -> {
            for (String name : properties.keySet()) {
                draft.write(path(name), 0, ByteBuffer.wrap(Data.text("new")));
            }
        });
        assertThat(result.paths()).hasSize(2).allSatisfy(name -> {
            assertThat(result.inode(name).xattrs()).containsEntry(Xattrs.COMPRESSION, Bytes.of(properties.get(name)));
            assertThat(result.item(name).flags() & InodeFlags.REPLICATED)
                    .isEqualTo(InodeFlags.IMMUTABLE | InodeFlags.NODUMP);
        });
    }

    @Test
    default void nothingDropsSetuidOrACapability() throws IOException {
        subject().publish("a", draft -> {
            for (String name : List.of("chowned", "written", "truncated", "punched")) {
                put(draft, name, Data.noise(1, 9000));
                draft.setPermissions(path(name), 06755);
                draft.setXattr(path(name), Xattrs.CAPABILITY, Data.CAPABILITY);
            }
        });
        Contents result = subject().publish("b", "a", draft -> {
            draft.setOwner(path("chowned"), 9, 9);
            draft.write(path("written"), 0, ByteBuffer.allocate(1));
            draft.truncate(path("truncated"), 1);
            draft.punchHole(path("punched"), 0, 4096);
        });
        assertThat(result.paths()).allSatisfy(name -> {
            assertThat(result.item(name).permissions()).as(name).isEqualTo(06755);
            assertThat(result.inode(name).xattrs()).as(name).containsEntry(Xattrs.CAPABILITY, Data.CAPABILITY);
        });
    }

    @Test
    default void noModeOrFlagBlocksAChange() throws IOException {
        subject().publish("a", draft -> {
            draft.createDirectory(path("d"));
            for (String name : List.of("d/written", "d/moved", "d/removed")) {
                put(draft, name, Data.text("old"));
                draft.setPermissions(path(name), 0);
                draft.setFlags(path(name), InodeFlags.IMMUTABLE, InodeFlags.REPLICATED);
            }
            draft.setFlags(path("d"), InodeFlags.APPEND, InodeFlags.REPLICATED);
            draft.setFlags(BytePath.TOP, InodeFlags.LOCKS | InodeFlags.NODUMP, InodeFlags.REPLICATED);
        });
        Contents result = subject().publish("b", "a", draft -> {
            draft.write(path("d/written"), 0, ByteBuffer.wrap(Data.text("new")));
            draft.rename(path("d/moved"), path("moved"));
            draft.unlink(path("d/removed"));
            draft.setFlags(path("moved"), InodeFlags.NOATIME | InodeFlags.NODUMP, InodeFlags.NODUMP);
        });
        assertThat(result.paths()).containsExactly("d", "d/written", "moved");
        assertThat(result.data("d/written")).isEqualTo(Data.text("new"));
        assertThat(List.of("", "d", "d/written", "moved"))
                .extracting(name -> result.item(name).flags() & InodeFlags.REPLICATED)
                .containsExactly(
                        InodeFlags.NODUMP,
                        InodeFlags.APPEND,
                        InodeFlags.IMMUTABLE,
                        InodeFlags.IMMUTABLE | InodeFlags.NODUMP);
    }

    @Test
    default void theStubOfANestedSubvolumeGivesWay() throws IOException {
        subject().withKernel(top -> {
            Path live = Btrfs.create(top.resolve("live"));
            new Editor(live).mkdir("holder");
            for (String name : List.of("created", "renamed", "linked", "holder/nested")) {
                Btrfs.create(live.resolve(name));
            }
            Btrfs.snapshot(live, top.resolve("here/a"));
        });
        Contents result = subject().publish("b", "a", draft -> {
            draft.createFile(path("created"));
            draft.createFile(path("file"));
            draft.rename(path("file"), path("renamed"));
            draft.link(path("linked"), path("created"));
            draft.removeDirectory(path("holder"));
        });
        assertThat(result.paths()).containsExactly("created", "linked", "renamed");
    }
}
