package io.jbtrfs.transport.client;

import io.jbtrfs.endpoint.facet.LiveSubvolume;
import io.jbtrfs.endpoint.facet.SnapshotFacet;
import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Edits;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import io.jbtrfs.model.Subvolume;
import io.jbtrfs.transport.protocol.FromWire;
import io.jbtrfs.transport.protocol.ToWire;
import io.jbtrfs.transport.wire.Wire;
import io.jbtrfs.transport.wire.Wire.Message;
import io.jbtrfs.transport.wire.Wire.Message.BodyCase;
import java.io.IOException;

/** Describes live subvolumes on a server, and has it take their snapshots. */
record RemoteSnapshots(ServerLink server) implements SnapshotFacet {
    @Override
    public LiveSubvolume describe(HostPath subvolume) throws IOException {
        return FromWire.live(
                server.call(Message.newBuilder().setDescribe(ToWire.bytes(subvolume.bytes())), BodyCase.LIVE)
                        .getLive());
    }

    @Override
    public long dataWrittenAfter(HostPath subvolume, long transaction) throws IOException {
        Wire.WrittenAfter.Builder request = Wire.WrittenAfter.newBuilder()
                .setSubvolume(ToWire.bytes(subvolume.bytes()))
                .setTransaction(transaction);
        return server.call(Message.newBuilder().setWrittenAfter(request), BodyCase.WRITTEN)
                .getWritten();
    }

    @Override
    public Subvolume takeSnapshot(HostPath subvolume, Name name) throws IOException {
        Wire.TakeSnapshot.Builder request = Wire.TakeSnapshot.newBuilder()
                .setSubvolume(ToWire.bytes(subvolume.bytes()))
                .setName(ToWire.bytes(name.bytes()));
        return FromWire.listed(server.call(Message.newBuilder().setTakeSnapshot(request), BodyCase.TAKEN)
                        .getTaken())
                .subvolume();
    }

    @Override
    public boolean editedSince(BytePath snapshot, Edits.Moment moment) throws IOException {
        Wire.EditedSince.Builder request = Wire.EditedSince.newBuilder()
                .setSnapshot(ToWire.path(snapshot))
                .setTime(ToWire.time(moment.time()))
                .setTransaction(moment.transaction());
        return server.call(Message.newBuilder().setEditedSince(request), BodyCase.EDITED)
                .getEdited();
    }
}
