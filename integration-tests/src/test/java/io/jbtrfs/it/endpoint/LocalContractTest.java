package io.jbtrfs.it.endpoint;

import io.jbtrfs.it.fixture.Lab;
import java.io.IOException;
import java.nio.file.Path;

class LocalContractTest extends SubvolumeContract {
    @Override
    protected Opener emptyLocation(Lab lab) throws IOException {
        Path directory = emptyDirectory();
        return below -> Transfer.local(Path.of(directory + below));
    }
}
