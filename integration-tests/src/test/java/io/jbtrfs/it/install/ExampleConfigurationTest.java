package io.jbtrfs.it.install;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Project;
import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.model.HostPath;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

class ExampleConfigurationTest {
    @Test
    void itIsValidAsItIsAndWithEverySettingInUse() throws IOException {
        String example = Files.readString(Project.root().resolve("packaging/jbtrfs.toml"));

        assertThat(targetsIn(example)).isEqualTo(1);
        assertThat(targetsIn(example.replaceAll("(?m)^#(?=\\S)", ""))).isEqualTo(3);
    }

    private static int targetsIn(String text) throws IOException {
        return Configuration.parse(HostPath.of("jbtrfs.toml"), text, HostPath.of("/state"))
                .jobs()
                .getFirst()
                .targets()
                .size();
    }
}
