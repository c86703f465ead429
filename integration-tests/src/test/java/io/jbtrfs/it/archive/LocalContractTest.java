package io.jbtrfs.it.archive;

import io.jbtrfs.it.fixture.Lab;
import java.io.IOException;
import java.nio.file.Path;

class LocalContractTest extends EndpointContract {
    @Override
    Opener emptyLocation(Lab lab) throws IOException {
        Path directory = emptyDirectory();
        return below -> Transfer.local(Path.of(directory + below));
    }
}
