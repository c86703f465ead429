package io.jbtrfs.it.simulation;

/** What the model knows of one replica, beyond what is on the disk. */
final class Backup {
    /** The machine that sent it. */
    final Machine sender;

    World.Entry entry;

    /** Whether its damage shows in a listing, or a run has had the chance to read it. */
    boolean damageIsEvident;

    /** Whether its sender has lost the state that named it. */
    boolean forgotten;

    /** Whether its sender has since started afresh on this store, so that no lineage leads back to it. */
    boolean cutOff;
    /** Whether its sender has gone on from another one, as after it arrived late, so that only a state leads to it. */
    boolean passedOver;

    Backup(Machine sender, World.Entry entry) {
        this.sender = sender;
        this.entry = entry;
    }

    boolean belongsTo(Machine machine) {
        return sender.equals(machine) || machine.inherited.contains(version());
    }

    String name() {
        return entry.name();
    }

    Stamp stamp() {
        return entry.stamp();
    }

    long version() {
        return entry.version();
    }
}
