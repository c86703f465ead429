package io.jbtrfs.it.contract;

import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/**
 * What every implementation of Volume, Snapshot and Draft owes. Each test gets a fresh btrfs image, which the kernel
 * prepares, and judges the result only through those interfaces. One volume is open at a time.
 */
@KernelTest
public abstract class Contract implements VolumeContract, DraftContract, DraftDataContract, SnapshotContract {
    private Subject subject;

    /** Opens a directory, given from the top level, of an image that this suite has not got mounted. */
    protected abstract Volume open(Lab lab, Path image, String directory, Volume.Reach reach) throws IOException;

    /** A last look at the image, once the volume is closed. */
    protected void inspect(Lab lab, Path image) throws IOException {}

    @BeforeEach
    void createFilesystem(Lab lab) throws IOException {
        Path image = lab.btrfsImage(Lab.GIB);
        subject = new Subject(lab, image, (directory, reach) -> open(lab, image, directory, reach));
        subject.withKernel(top -> new Editor(top).mkdir(Subject.HERE + "/below", Subject.ELSEWHERE));
    }

    @AfterEach
    void closeVolume(Lab lab) throws IOException {
        subject.closeVolume();
        inspect(lab, subject.image());
    }

    @Override
    public Subject subject() {
        return subject;
    }
}
