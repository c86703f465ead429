package io.jbtrfs.it.image;

import io.jbtrfs.image.Image;
import io.jbtrfs.image.ImageOptions;
import io.jbtrfs.it.contract.Contract;
import io.jbtrfs.it.fixture.Btrfs;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Volume;
import java.io.IOException;
import java.nio.file.Path;

final class ImageContractTest extends Contract {
    @Override
    protected Volume open(Lab lab, Path image, String directory, Volume.Reach reach) throws IOException {
        try (Image opened = Image.open(HostPath.of(image.toString()), ImageOptions.WRITE)) {
            return opened.volume(BytePath.parse(Bytes.of(directory)), reach, false);
        }
    }

    @Override
    protected void inspect(Lab lab, Path image) throws IOException {
        Btrfs.check(image);
    }
}
