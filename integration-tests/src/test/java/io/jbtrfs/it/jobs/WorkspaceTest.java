package io.jbtrfs.it.jobs;

import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import java.io.IOException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test a fresh {@link Workspace}, on filesystems that the class shares. */
abstract class WorkspaceTest {
    private static Mount source;
    private static Mount backup;

    Workspace workspace;

    @BeforeAll
    static void mount(Lab lab) throws IOException {
        source = lab.btrfs("noatime");
        backup = lab.btrfs();
    }

    @BeforeEach
    void createWorkspace() throws IOException {
        workspace = new Workspace(source, backup);
    }
}
