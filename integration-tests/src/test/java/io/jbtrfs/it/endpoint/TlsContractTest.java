package io.jbtrfs.it.endpoint;

import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.replicate.Keys;
import io.jbtrfs.it.replicate.Server;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;

/** The contract on a real server that listens for TLS. */
class TlsContractTest extends SubvolumeContract {
    private Keys client;
    private Server server;

    @BeforeAll
    void startServer(Lab lab) throws IOException {
        client = Keys.generate(lab);
        server = new Server(lab, Path.of("/"), List.of(client.fingerprint() + " full /"), "");
    }

    @Override
    protected Opener emptyLocation(Lab lab) throws IOException {
        Path directory = emptyDirectory();
        return below -> server.connect(client, Path.of(directory + below));
    }
}
