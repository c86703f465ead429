package io.jbtrfs.stream;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.Bytes;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;

class StreamDumpTest {
    @Test
    void printsOneEscapedLineForEachCommandButEnd() {
        StreamDump dump = new StreamDump(ZoneId.of("Europe/Berlin"));
        assertThat(Streams.samples(3).stream().flatMap(command -> dump.line(command).stream()))
                .containsExactlyElementsOf("""
                subvol          ./snap                          uuid=00112233-4455-6677-8899-aabbccddeeff transid=7
                snapshot        ./next                          uuid=00112233-4455-6677-8899-aabbccddeeff transid=8 parent_uuid=ffeeddcc-bbaa-9988-7766-554433221100 parent_transid=6
                mkfile          ./next/dir/file
                mkdir           ./next/dir/file
                mknod           ./next/dir/file                 mode=20644 dev=0x103
                mkfifo          ./next/dir/file
                mksock          ./next/dir/file
                symlink         ./next/dir/file                 dest=../target
                rename          ./next/dir/file                 dest=./next/other\\ \\377\\n
                link            ./next/dir/file                 dest=other\\ \\377\\n
                unlink          ./next/dir/file
                rmdir           ./next/dir/file
                set_xattr       ./next/dir/file                 name=user.a x\\000\\\\ len=3
                remove_xattr    ./next/dir/file                 name=user.b
                write           ./next/dir/file                 offset=4096 len=5
                clone           ./next/dir/file                 offset=8192 len=4096 from=./next/other\\ \\377\\n clone_offset=12288
                truncate        ./next/dir/file                 size=1099511627776
                chmod           ./next/dir/file                 mode=4755
                chown           ./next/dir/file                 gid=4294967294 uid=1000
                utimes          ./next/                         atime=1970-01-01T00:59:59+0100 mtime=2024-01-31T12:00:00+0100 ctime=@9223372036854775807
                update_extent   ./next/dir/file                 offset=1 len=2
                fallocate       ./next/dir/file                 mode=3 offset=4096 len=16384
                fileattr        ./next/dir/file                 fileattr=0x66
                encoded_write   ./next/dir/file                 offset=0 len=13 unencoded_file_len=3 unencoded_len=5 unencoded_offset=1 compression=1 encryption=0
                enable_verity   ./next/dir/file                 algorithm=1 block_size=4096 salt_len=4 sig_len=0
                """.lines().toList());
    }

    @Test
    void aLongPathIsStillFollowedByASpace() {
        Bytes path = Bytes.of("\007\b\033\f\r\t\013\177" + "x".repeat(30));
        assertThat(new StreamDump(ZoneId.of("UTC")).line(new Command.Truncate(path, -1)))
                .contains(
                        "truncate        ./\\a\\b\\e\\f\\r\\t\\v\\177" + "x".repeat(30) + " size=18446744073709551615");
    }
}
