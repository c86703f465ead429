package io.jbtrfs.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.it.fixture.Data;
import io.jbtrfs.it.fixture.Editor;
import io.jbtrfs.it.fixture.History;
import io.jbtrfs.it.fixture.KernelTest;
import io.jbtrfs.it.fixture.Lab;
import io.jbtrfs.it.fixture.Mount;
import io.jbtrfs.it.fixture.Outcome;
import io.jbtrfs.it.fixture.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

@KernelTest
class DiffTest {
    @Test
    void listsWhatChangedByPath(Lab lab) throws IOException {
        History history = new History(lab.btrfs().path());
        Editor live = history.live();
        live.mkdir("old name");
        live.write("old name/carried along", "x");
        live.write("edited", Data.noise(1, 100_000));
        live.write("gone", Data.noise(2, 5000));
        live.write("same", Data.noise(3, 5000));
        live.write("private", "x");
        Path older = history.snapshot();
        live.rename("old name", "new name");
        live.writeAt("edited", 8192, Data.noise(4, 4096));
        live.remove("gone");
        live.write("two\nlines", Data.noise(5, 70_000));
        live.chmod("private", 0400);
        Path newer = history.snapshot();

        Outcome text = Program.inProcess("diff", older, newer).run();
        text.assertExit(1);
        assertThat(text.out().replaceAll(" +", " ")).isEqualTo("""
                changed 4096 edited
                removed 5000 gone
                renamed old name/ -> new name/
                changed private
                added 70000 two\\nlines
                """);
        Outcome json =
                Program.inProcess("--format", "json", "diff", older, newer).run();
        assertThat(json.out().replace('"', '\''))
                .containsIgnoringWhitespaces(
                        "{'__header': {'version': '1'}, 'diff': [",
                        "{'change': 'renamed', 'type': 'directory', 'path': 'new name', 'from': 'old name', 'bytes': 0}",
                        "{'change': 'added', 'type': 'file', 'path': 'two\\nlines', 'from': null, 'bytes': 70000}");
        assertThat(Program.inProcess("diff", newer, history.snapshot()).check().out())
                .isEmpty();
    }

    @Test
    void needsNoFileDataWhereSendFailsOnIt(Lab lab) throws IOException {
        Path image = lab.btrfsImage(112 * Lab.MIB);
        byte[] data = Data.noise(1, 8192);
        try (Mount mount = lab.mount(image)) {
            History history = new History(mount.path());
            history.snapshot();
            history.live().write("rotten", data);
            history.snapshot();
        }
        byte[] disk = Files.readAllBytes(image);
        int address = IntStream.range(0, disk.length / 4096)
                .map(sector -> sector * 4096)
                .filter(at -> Arrays.equals(disk, at, at + 4096, data, 0, 4096))
                .findFirst()
                .orElseThrow();
        new Editor(image.getParent()).writeAt(image.getFileName().toString(), address, new byte[4096]);
        Path top = lab.mount(image).path();

        assertThat(Program.inProcess("diff", top.resolve("snap.1"), top.resolve("snap.2"))
                        .run()
                        .out())
                .containsPattern("added +8192 +rotten");
        Path target = lab.btrfs().path();
        Outcome sent = Program.inProcess("send", top.resolve("snap.2"))
                .pipe(Program.inProcess("receive", target))
                .run();
        assertThat(sent.exitCodes()).containsExactly(1, 1);
        assertThat(sent.err()).containsPattern("ERROR: .*rotten.*Input/output error");
        assertThat(target).isEmptyDirectory();
    }
}
