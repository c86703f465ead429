package io.jbtrfs.transport.protocol;

import io.jbtrfs.endpoint.Causes;
import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.image.ImageLockedException;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.FailureText;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.NoSpaceException;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.transport.wire.Wire;
import java.io.IOException;

/** Carries an exception's words and kind to the other side. */
public final class WireFailures {
    private static final int LONGEST_MESSAGE = 8000;

    private WireFailures() {}

    public static Wire.Message toWire(Exception failure) {
        Wire.Failure.Kind kind = switch (failure) {
            case RefusedException _ -> Wire.Failure.Kind.REFUSED;
            case MissingLocationException _ -> Wire.Failure.Kind.MISSING;
            case OccupiedException _, ImageLockedException _ -> Wire.Failure.Kind.OCCUPIED;
            case NameTakenException _ -> Wire.Failure.Kind.NAME_TAKEN;
            case IOException _ when Causes.isNoSpace(failure) -> Wire.Failure.Kind.NO_SPACE;
            case IOException _ when Causes.isDamage(failure) -> Wire.Failure.Kind.DAMAGED;
            default -> Wire.Failure.Kind.OTHER;
        };
        return message(kind, words(failure));
    }

    public static Wire.Message message(Wire.Failure.Kind kind, String words) {
        return Wire.Message.newBuilder()
                .setFailure(Wire.Failure.newBuilder().setKind(kind).setMessage(words))
                .build();
    }

    public static IOException fromWire(Wire.Failure failure, String peer) {
        String message = peer + " says: " + tame(failure.getMessage());
        return switch (failure.getKind()) {
            case REFUSED -> new RefusedException(message);
            case MISSING -> new MissingLocationException(message);
            case OCCUPIED -> new OccupiedException(message);
            case NAME_TAKEN -> new NameTakenException(message);
            case NO_SPACE -> new NoSpaceException(message);
            case DAMAGED -> new DamagedException(message);
            case OTHER -> byWords(message);
            case UNSUPPORTED, UNRECOGNIZED -> new IOException(message);
        };
    }

    /** Release 0.1.0 has no kind for these failures. */
    private static IOException byWords(String message) {
        if (message.matches(".*(: No space left on device|: Disk quota exceeded|' is full; grow it with .*)")) {
            return new NoSpaceException(message);
        }
        return message.endsWith(": Input/output error") ? new DamagedException(message) : new IOException(message);
    }

    /** The failure as the other side or a log gets it, and so with no advice about this side's options. */
    public static String words(Exception failure) {
        return tame(FailureText.of(failure, FailureText.Reader.REMOTE));
    }

    /** One printable line of bounded length. */
    static String tame(String text) {
        return ByteText.printable(text.length() > LONGEST_MESSAGE ? text.substring(0, LONGEST_MESSAGE) + "..." : text);
    }
}
