package io.jbtrfs.it.jobs;

import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import java.io.IOException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test a fresh {@link Site}, on filesystems that the class shares. */
abstract class SiteTest {
    private static Mount source;
    private static Mount backup;

    Site site;

    @BeforeAll
    static void mount(Lab lab) throws IOException {
        source = lab.btrfs("noatime");
        backup = lab.btrfs();
    }

    @BeforeEach
    void createSite() throws IOException {
        site = new Site(source, backup);
    }
}
