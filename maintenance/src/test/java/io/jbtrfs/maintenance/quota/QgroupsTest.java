package io.jbtrfs.maintenance.quota;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbtrfs.kernel.admin.QgroupId;
import io.jbtrfs.model.DamagedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QgroupsTest {
    private static final QgroupId HOME = new QgroupId(256);
    private static final QgroupId OTHER = new QgroupId(257);
    private static final QgroupId USERS = new QgroupId(1L << 48);
    private static final QgroupId ALL = new QgroupId(2L << 48);

    private final MemoryItems tree = new MemoryItems();

    @Test
    void countsLimitsAndRelationsAreJoined() throws IOException {
        for (QgroupId id : List.of(HOME, OTHER, USERS, ALL)) {
            tree.put(0, 242, id.packed(), words(7, 500, 501, 200, 201));
        }
        tree.put(0, 244, USERS.packed(), words(2, 900, 800, 0, 0));
        relate(HOME, USERS);
        relate(USERS, ALL);
        Qgroups groups = Qgroups.read(tree);

        assertThat(groups.find(USERS))
                .contains(new Qgroup(
                        USERS, 500, 200, OptionalLong.empty(), OptionalLong.of(800), List.of(ALL), List.of(HOME)));
        assertThat(groups.withAncestors(HOME)).extracting(Qgroup::id).containsExactly(HOME, USERS, ALL);
    }

    @ParameterizedTest
    @CsvSource({
        "1,'',false",
        "3,a quota rescan is running,false",
        "5,the qgroup counts are inconsistent,false",
        "9,'',true"
    })
    void theStatusSaysWhetherTheCountsCanBeTrusted(long flags, String doubt, boolean simple) throws IOException {
        tree.put(0, 240, 0, words(1, 7, flags, 0));
        Qgroups groups = Qgroups.read(tree);

        assertThat(groups.doubt().isEmpty()).isEqualTo(doubt.isEmpty());
        assertThat(groups.doubt().orElse("")).startsWith(doubt);
        assertThat(groups.areSimple()).isEqualTo(simple);
    }

    @Test
    void aShortItemIsDamage() {
        tree.put(0, 242, HOME.packed(), words(7, 500, 501));

        assertThatThrownBy(() -> Qgroups.read(tree)).isInstanceOf(DamagedException.class);
    }

    private void relate(QgroupId child, QgroupId parent) {
        tree.put(child.packed(), 246, parent.packed(), words());
        tree.put(parent.packed(), 246, child.packed(), words());
    }

    private static byte[] words(long... words) {
        ByteBuffer item = ByteBuffer.allocate(words.length * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        item.asLongBuffer().put(words);
        return item.array();
    }
}
