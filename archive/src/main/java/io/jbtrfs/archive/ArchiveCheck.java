package io.jbtrfs.archive;

import io.jbtrfs.archive.store.Store;
import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.UnavailableException;
import io.jbtrfs.endpoint.facet.SelfCheckReport;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.ExtentCodec;
import io.jbtrfs.model.MalformedPathException;
import io.jbtrfs.model.Name;
import io.jbtrfs.stream.Command;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads every stored byte of some snapshots, and works out what the damage costs. */
record ArchiveCheck(Store store, AgeFormat.@Nullable Identities identities) {
    SelfCheckReport of(List<ArchivedSnapshot> snapshots, List<Name> strays) throws IOException {
        List<ArchivedSnapshot> examined = new ArrayList<>();
        for (ArchivedSnapshot snapshot : snapshots) {
            examined.add(snapshot.damage() == null ? snapshot.withDamage(findDamage(snapshot)) : snapshot);
        }
        Chains chains = new Chains(examined);
        List<SelfCheckReport.Sound> sound = new ArrayList<>();
        Map<ArchivedSnapshot, List<Name>> losses = new LinkedHashMap<>();
        for (ArchivedSnapshot snapshot : chains.snapshots()) {
            ArchivedSnapshot broken = chains.breakOf(snapshot).orElse(null);
            if (broken == null) {
                sound.add(new SelfCheckReport.Sound(snapshot.name(), snapshot.size(), canOpen(snapshot)));
            } else {
                losses.computeIfAbsent(broken, _ -> new ArrayList<>()).add(snapshot.name());
            }
        }
        List<SelfCheckReport.Fault> faults = new ArrayList<>();
        losses.forEach((link, lost) -> faults.add(new SelfCheckReport.Fault(link.name(), chains.faultAt(link), lost)));
        return new SelfCheckReport(sound, faults, List.of(), strays);
    }

    private boolean canOpen(ArchivedSnapshot snapshot) {
        return identities != null || !snapshot.isEncrypted();
    }

    private @Nullable String findDamage(ArchivedSnapshot snapshot) throws IOException {
        String file = "'" + snapshot.files().getFirst() + "'";
        try (StoredBytes stored = new StoredBytes(store, snapshot);
                Unpacker unpacker = new Unpacker(snapshot, stored, file)) {
            if (canOpen(snapshot)) {
                checkStream(unpacker, stored);
            } else {
                checkSum(unpacker, stored);
            }
            return null;
        } catch (LinkLostException | UnavailableException | RefusedException | InterruptedIOException e) {
            throw e;
        } catch (IOException e) {
            return String.valueOf(e.getMessage());
        }
    }

    private static void checkSum(Unpacker unpacker, StoredBytes stored) throws IOException {
        try {
            stored.requireIntact();
        } catch (DamagedException e) {
            throw unpacker.explain(e);
        }
    }

    private void checkStream(Unpacker unpacker, StoredBytes stored) throws IOException {
        try {
            unpacker.open(identities);
        } catch (AgeFormat.WrongKeyException e) {
            // A damaged header looks the same.
            checkSum(unpacker, stored);
            throw e;
        }
        try (ExtentCodec codec = new ExtentCodec()) {
            for (Command command; (command = unpacker.next()) != null; ) {
                try {
                    BytePath.parse(command.path());
                    if (command instanceof Command.EncodedWrite write) {
                        codec.decode(
                                write.range().encoding(),
                                write.data(),
                                write.range().decodedSize());
                    }
                } catch (DamagedException | MalformedPathException e) {
                    throw unpacker.explain(e);
                }
            }
        }
    }
}
