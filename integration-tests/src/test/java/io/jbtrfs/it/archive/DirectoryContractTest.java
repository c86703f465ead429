package io.jbtrfs.it.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.endpoint.Transfer;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Trees;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

class DirectoryContractTest extends ArchiveContract {
    @Override
    protected Opener emptyLocation(Lab lab) throws IOException {
        files = lab.directory();
        return below -> archive("archive:" + files + below, null);
    }

    @Test
    void removesWhatAKilledWriterLeft() throws IOException {
        Files.writeString(files.resolve(".jbtrfs-upload-1"), "half");
        endpoint.receive(Transfer.announce("snap.1", uuid(1)), Transfer.chunks(full));
        assertThat(Trees.names(files)).containsExactly("snap.1.btrfs.zst.age", "snap.1.json");
    }
}
