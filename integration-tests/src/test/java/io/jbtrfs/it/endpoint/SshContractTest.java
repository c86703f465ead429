package io.jbtrfs.it.endpoint;

import io.jbtrfs.cli.command.EndpointFactory;
import io.jbtrfs.endpoint.location.ConnectOptions;
import io.jbtrfs.endpoint.location.Location;
import io.jbtrfs.endpoint.location.WireCompression;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.model.Bytes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;

/** The contract on a real server, behind a real sshd. */
class SshContractTest extends SubvolumeContract {
    private Sshd sshd;

    @BeforeAll
    void startSshd(Lab lab) throws IOException {
        sshd = lab.sshd();
    }

    @Override
    protected Opener emptyLocation(Lab lab) throws IOException {
        Path directory = emptyDirectory();
        ConnectOptions options = new ConnectOptions(
                sshd.clientBin().resolve("ssh").toString(), null, null, null, WireCompression.AUTO, 0, List.of());
        return below -> EndpointFactory.open(Location.parse(Bytes.of(sshd.location(directory) + below)), options);
    }
}
