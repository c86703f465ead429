package io.jbtrfs.jobs.btrbk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.jobs.config.Configuration;
import io.jbtrfs.jobs.config.ConfigurationException;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.TextFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BtrbkImportTest {
    private static final String CONF = """
            lockfile /run/backup.lock
            transaction_log /var/log/btrbk.log
            snapshot_preserve_min 2d
            snapshot_preserve 14d
            target_preserve 20d 10w *m
            ssh_identity "/etc/btrbk/my #1 key"  # quoted
            target /mnt/usb

            volume /pool
              snapshot_dir snaps
              target nas:/backup
                target_preserve_min no
                backend btrfs-progs-sudo
                ssh_user backup
                stream_compress xz
              subvolume @home
                snapshot_create onchange
                rate_limit 10m
                target /mnt/usb
                  target_preserve no
                target raw /mnt/raw

            volume ssh://[::1]:2222/pool
              preserve_day_of_week monday
              subvolume @home
                snapshot_create no
                noauto
            """;

    @Test
    void carriesOverWhatItCanAndListsTheRest() throws IOException {
        BtrbkImport imported = parse(CONF);
        assertThat(imported.toml()).isEqualTo("""
                lock-file = "/run/backup.lock"

                [[job]]
                name = "@home"
                subvolume = "/pool/@home"
                snapshots = "/pool/snaps"
                snapshot-when = "changed"
                keep = "14d"
                keep-min = "2d"
                limit-rate = "10M"

                [[job.target]]
                location = "ssh://backup@nas/backup"
                keep = "20d 10w *m"
                keep-min = "no"
                compress = "zstd"
                ssh-command = "ssh -i '/etc/btrbk/my #1 key'"
                remote-command = "sudo -n jbtrfs"

                [[job.target]]
                location = "/mnt/usb"
                keep-min = "all"

                [[job]]
                name = "@home-2"
                snapshots = "ssh://root@[::1]:2222/pool"
                snapshot-name = "@home"
                keep = "14d"
                keep-min = "2d"
                manual = true
                week-starts = "monday"
                ssh-command = "ssh -i '/etc/btrbk/my #1 key'"

                [[job.target]]
                location = "/mnt/usb"
                keep = "20d 10w *m"
                keep-min = "all"
                """);
        assertThat(imported.notes())
                .extracting(note -> note.substring(0, note.lastIndexOf(':')))
                .containsExactly(
                        "f, line 2: transaction_log /var/log/btrbk.log",
                        "f, line 15: stream_compress xz",
                        "f, line 21: target raw /mnt/raw",
                        "going back to btrbk");
        assertThat(imported.notes().getLast()).contains("'no-file-flags = true'");
        assertThat(Configuration.parse(HostPath.of("f"), imported.toml(), HostPath.of("/s"))
                        .jobs())
                .hasSize(2);
    }

    @Test
    void aFileAsPeopleSaveItGivesTheSameJobs() throws IOException {
        String untidy = "\uFEFF"
                + CONF.replace("20d 10w *m", "\t*M  10 W 20D")
                        .replace("volume /pool", "Volume /pool//")
                        .replace("dir snaps", "dir snaps/")
                        .replace("monday", "Monday")
                        .replace("10m", "10 MB")
                        .replace("\n", " \r\n");
        assertThat(parse(TextFile.decode(untidy.getBytes(StandardCharsets.UTF_16LE))))
                .isEqualTo(parse(CONF));
    }

    @Test
    void anObsoletePolicyKeepsEverythingAsItDoesInBtrbk() throws IOException {
        assertThat(parse("snapshot_preserve_daily 3\n" + CONF)
                        .toml()
                        .lines()
                        .filter(line -> line.startsWith("keep-min")))
                .containsOnly("keep-min = \"all\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            snapshot_dir     | snapshotdir     | line 10: unknown option 'snapshotdir'; did you mean 'snapshot_dir'?
            onchange         | onchnage        | line 17: snapshot_create: unknown value 'onchnage'; did you mean 'onchange'?
            14d              | 14q             | line 4: snapshot_preserve: '14q' is not a policy
            ssh_user backup  | snapshot_dir x  | line 14: snapshot_dir: it cannot stand in a target
            rate_limit 10m   | lockfile /x     | line 18: lockfile: it belongs above the first volume
            target raw       | target rwa      | line 21: target: unknown type 'rwa'; did you mean 'raw'?
            nas:/backup      | backup          | line 11: target: 'backup' is neither an absolute path nor an ssh:// URL
            """)
    void aFaultIsNamedWithItsLine(String good, String bad, String message) {
        assertThatThrownBy(() -> parse(CONF.replace(good, bad))).hasMessageContaining(message);
    }

    private static BtrbkImport parse(String text) throws ConfigurationException {
        return BtrbkImport.parse(HostPath.of("f"), text);
    }
}
