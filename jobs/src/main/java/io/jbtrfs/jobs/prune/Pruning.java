package io.jbtrfs.jobs.prune;

import io.jbtrfs.endpoint.Endpoint;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.UnavailableException;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.replication.retention.Verdict;
import java.io.IOException;
import java.util.List;

/** Deletes what verdicts say is to go, in their order. It decides nothing. */
public final class Pruning {
    /** Hears of each subvolume, those that go only once they are gone. */
    public interface Listener {
        void judged(Verdict verdict) throws IOException;

        /** The others are still tried. */
        void failed(IOException cause) throws IOException;
    }

    private Pruning() {}

    public static void carryOut(Endpoint endpoint, List<Verdict> verdicts, boolean dryRun, Listener listener)
            throws IOException {
        for (Verdict verdict : verdicts) {
            if (!verdict.stays() && !dryRun) {
                try {
                    endpoint.delete(BytePath.of(verdict.snapshot().name()));
                } catch (LinkLostException | UnavailableException | RefusedException | OccupiedException hopeless) {
                    throw hopeless;
                } catch (IOException e) {
                    listener.failed(e);
                    continue;
                }
            }
            listener.judged(verdict);
        }
    }
}
