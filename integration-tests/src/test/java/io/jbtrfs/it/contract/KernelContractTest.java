package io.jbtrfs.it.contract;

import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.kernel.KernelVolume;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.nio.file.Path;

class KernelContractTest extends Contract {
    private Mount mount;

    @Override
    protected Volume open(Lab lab, Path image, String directory, Volume.Reach reach) throws IOException {
        if (mount == null) {
            mount = lab.mount(image);
        }
        return KernelVolume.open(HostPath.of(mount.path().resolve(directory).toString()), reach);
    }
}
