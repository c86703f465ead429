package io.jbtrfs.it.bench;

import io.jbtrfs.it.fixture.Sshd;
import io.jbtrfs.it.replicate.Keys;
import io.jbtrfs.it.replicate.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** One workload, through stock btrfs and jbtrfs in turns. */
final class Race {
    private static final String STOCK = "btrfs";
    private static final String OURS = "./jbtrfs";

    private final Rig rig;
    private final Workload workload;
    private final Report report;
    private final boolean incremental;

    Race(Rig rig, Workload workload, Report report) throws IOException {
        this.rig = rig;
        this.workload = workload;
        this.report = report;
        incremental = workload == Workload.NIGHTLY;
        rig.fill(workload, workload.size);
        if (incremental) {
            rig.filler().passADay(workload.size);
            rig.snapshot("2");
        }
        rig.shell("btrfs send -q --compressed-data src/1 > stream; sync stream");
    }

    private String send(String program) {
        return program + " send -q --compressed-data " + (incremental ? "-p src/1 src/2" : "src/1");
    }

    private interface Job {
        Sample run(String program) throws IOException;
    }

    private void race(String name, Job job) throws IOException {
        List<Sample> best = Sample.best(Benchmark.RUNS, () -> job.run(STOCK), () -> job.run(OURS));
        Sample ours = best.getLast();
        report.row(
                "| Workload | Job | Stock, s | jbtrfs, s | Ratio | MiB |",
                workload.label(),
                name,
                best.getFirst().seconds(),
                ours.seconds(),
                best.getFirst().seconds() / ours.seconds(),
                ours.mebibytes());
    }

    void local() throws IOException {
        race("send", program -> sending(send(program)));
        if (workload == Workload.SMALL) {
            race("send v1", program -> sending(program + " send -q src/1"));
        }
        raceToReplica("pipe", program -> receiving(send(program) + " | " + program + " receive -q dst"));
        if (!incremental) {
            raceToReplica("receive", program -> receiving(program + " receive -q dst < stream"));
            raceToReplica("into an image", program -> {
                if (program.equals(STOCK)) {
                    return receiving("btrfs receive -q dst < stream");
                }
                rig.newImageTarget();
                return rig.time(OURS + " receive -q -f stream dst.img");
            });
        }
    }

    void cold() throws IOException {
        race("send, cold", program -> {
            rig.remountSourceCold();
            return rig.time(send(program) + " | cat > /dev/null");
        });
    }

    void network() throws IOException {
        Sshd sshd = rig.lab.sshd();
        Path ssh = sshd.clientBin().resolve("ssh");
        Path target = rig.home.resolve("dst");
        String stock = send(STOCK) + " | " + ssh + " " + Sshd.HOST + " btrfs receive -q " + target;
        String replicate = OURS + " replicate -q src/" + (incremental ? "2 " : "1 ");
        String overSsh = replicate + sshd.location(target) + " --ssh-command " + ssh;
        raceToReplica("replicate, ssh", program -> receiving(program.equals(STOCK) ? stock : overSsh));
        Keys client = Keys.generate(rig.lab);
        try (Server server = new Server(rig.lab, rig.home, List.of(client.fingerprint() + " full " + target), "")) {
            String overTls = replicate + server.location(target) + " --key " + client.file() + " --server-key "
                    + server.key.fingerprint();
            raceToReplica("replicate, TLS", program -> receiving(program.equals(STOCK) ? stock : overTls));
        }
    }

    void streams() throws IOException {
        long[] bytes = new long[2];
        long[] commands = new long[2];
        rig.remountSource();
        for (int i = 0; i < 2; i++) {
            rig.shell(send(i == 0 ? STOCK : OURS) + " > measured");
            bytes[i] = Files.size(rig.home.resolve("measured"));
            commands[i] = Long.parseLong(rig.shell(OURS + " receive --dump -f measured | wc -l; rm measured")
                    .strip());
        }
        report.row(
                "| Workload | Stock, bytes | jbtrfs, bytes | % | Stock, commands | jbtrfs, commands | % |",
                workload.label(),
                bytes[0],
                bytes[1],
                100.0 * bytes[1] / bytes[0],
                commands[0],
                commands[1],
                100.0 * commands[1] / commands[0]);
    }

    private void raceToReplica(String name, Job job) throws IOException {
        race(name, job);
        rig.assertReplica(incremental ? "2" : "1");
    }

    private Sample sending(String send) throws IOException {
        rig.remountSource();
        return rig.time(send + " | cat > /dev/null");
    }

    private Sample receiving(String script) throws IOException {
        rig.remountSource();
        rig.newMountedTarget();
        if (incremental) {
            rig.shell("btrfs receive -q -f stream dst; sync -f dst");
        }
        return rig.time(script + "; sync -f dst");
    }
}
