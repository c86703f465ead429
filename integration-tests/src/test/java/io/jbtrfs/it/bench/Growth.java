package io.jbtrfs.it.bench;

import java.io.IOException;
import java.util.List;

/** How time and memory follow the size of a snapshot. */
record Growth(Report report) {
    private static final List<String> JOBS = List.of("send", "receive", "into an image");
    private static final List<String> ONE_FILE_JOBS = List.of("send", "send from an image", "into an image");
    private static final int MILLION = 1_000_000;

    void tenfold(Workload workload) throws IOException {
        int size = workload == Workload.SMALL ? MILLION : workload.size;
        List<Sample> tenth;
        try (Rig rig = new Rig()) {
            tenth = whole(rig, workload, size / 10);
        }
        try (Rig rig = new Rig()) {
            compare(
                    "| Workload | Job | A tenth, s | All, s | Growth | MiB |",
                    workload.label() + ", " + size,
                    JOBS,
                    tenth,
                    whole(rig, workload, size));
            if (workload == Workload.SMALL) {
                compare(
                        "| Change | Job | Among 1,000, s | Among 1,000,000, s | Growth | MiB |",
                        "one file",
                        ONE_FILE_JOBS,
                        oneFileAmongFew(),
                        oneFile(rig, size));
            }
        }
    }

    private void compare(String heading, String name, List<String> jobs, List<Sample> less, List<Sample> more) {
        for (int i = 0; i < jobs.size(); i++) {
            double before = less.get(i).seconds();
            Sample after = more.get(i);
            report.row(
                    heading, name, jobs.get(i), before, after.seconds(), after.seconds() / before, after.mebibytes());
        }
    }

    /** Leaves the replica in the image. */
    private static List<Sample> whole(Rig rig, Workload workload, int size) throws IOException {
        rig.fill(workload, size);
        rig.shell("./jbtrfs send -q --compressed-data src/1 > stream; sync stream");
        return Sample.best(
                Benchmark.RUNS,
                () -> {
                    rig.remountSource();
                    return rig.time("./jbtrfs send -q --compressed-data src/1 | cat > /dev/null");
                },
                () -> {
                    rig.newMountedTarget();
                    return rig.time("./jbtrfs receive -q -f stream dst");
                },
                () -> {
                    rig.newImageTarget();
                    return rig.time("./jbtrfs receive -q -f stream dst.img");
                });
    }

    private static List<Sample> oneFileAmongFew() throws IOException {
        try (Rig rig = new Rig()) {
            whole(rig, Workload.SMALL, 1000);
            return oneFile(rig, 1000);
        }
    }

    private static List<Sample> oneFile(Rig rig, int files) throws IOException {
        rig.filler().editOneFile(files);
        rig.snapshot("2");
        return Sample.best(
                5,
                () -> {
                    rig.remountSource();
                    return rig.time("./jbtrfs send -q --compressed-data -p src/1 src/2 > change");
                },
                () -> {
                    rig.unmountSource();
                    return rig.time("./jbtrfs send -q --compressed-data -p src.img/1 src.img/2 | cmp change");
                },
                () -> {
                    Sample receive = rig.time("./jbtrfs receive -q -f change dst.img");
                    rig.shell("./jbtrfs image delete dst.img/2");
                    return receive;
                });
    }
}
