package io.jbtrfs.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WorkspaceLayoutTest {
    @Test
    void theNamesAreThoseThatReleasesHaveStored() {
        Name workspace = Name.of(".jbtrfs-draft-f123456789abcdef");
        Name ready = WorkspaceLayout.ready(workspace);

        assertThat(ready).hasToString(".jbtrfs-draft-f123456789abcdef-ready");
        assertThat(WorkspaceLayout.isWorkspace(workspace)).isTrue();
        assertThat(WorkspaceLayout.isWorkspace(ready)).isFalse();
        assertThat(WorkspaceLayout.isWorkspaceOrReady(ready)).isTrue();
        assertThat(WorkspaceLayout.idOf(workspace))
                .isEqualTo(0xF123_4567_89AB_CDEFL)
                .isEqualTo(WorkspaceLayout.idOf(ready));
        assertThat(WorkspaceLayout.checkpoint(7)).hasToString("checkpoint-7");
        assertThat(WorkspaceLayout.state(7)).hasToString("state-7");
        assertThat(WorkspaceLayout.freshName().toString()).matches("\\.jbtrfs-draft-[0-9a-f]{16}");
    }

    /** What passes for a workspace may be deleted. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "home",
                ".jbtrfs-draft-",
                ".jbtrfs-draft-0123456789abcde",
                ".jbtrfs-draft-0123456789abcdef0",
                ".jbtrfs-draft-0123456789ABCDEF",
                ".jbtrfs-draft-0123456789abcdeg",
                ".jbtrfs-draft-0123456789abcdef-reads",
                ".jbtrfs-drift-0123456789abcdef",
                "xjbtrfs-draft-0123456789abcdef"
            })
    void otherNamesAreNoWorkspaces(String name) {
        assertThat(WorkspaceLayout.isWorkspaceOrReady(Name.of(name))).isFalse();
    }

    @Test
    void theLastCheckpointHasTheHighestNumber() {
        List<Name> others = Stream.of(
                        "draft",
                        "state-11",
                        "checkpoint-",
                        "checkpoint-12x",
                        "checkpoint-+13",
                        "checkpoint-9999999999999999999")
                .map(Name::of)
                .toList();
        List<Name> all = new ArrayList<>(others);
        all.addAll(List.of(Name.of("checkpoint-10"), Name.of("checkpoint-9")));

        assertThat(WorkspaceLayout.lastCheckpoint(others)).isZero();
        assertThat(WorkspaceLayout.lastCheckpoint(all)).isEqualTo(10);
    }
}
