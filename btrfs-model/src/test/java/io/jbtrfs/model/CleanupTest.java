package io.jbtrfs.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CleanupTest {
    private static Closeable failing(IOException failure) {
        return () -> {
            throw failure;
        };
    }

    @Test
    void closesEverythingAndKeepsTheFirstFailureInFront() {
        IOException first = new IOException("first");
        IllegalStateException second = new IllegalStateException("second");
        List<String> closed = new ArrayList<>();
        Cleanup cleanup = new Cleanup();
        cleanup.add(() -> closed.add("last"));
        cleanup.add(failing(first));
        cleanup.add(() -> {
            throw second;
        });
        cleanup.add(failing(first));

        assertThatThrownBy(cleanup::close).isSameAs(first);
        assertThat(first.getSuppressed()).containsExactly(second);
        assertThat(closed).containsExactly("last");
    }
}
