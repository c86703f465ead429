package io.jbtrfs.transport.protocol;

import io.jbtrfs.endpoint.Causes;
import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.image.ImageLockedException;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.AdvisedException;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.FailureText;
import io.jbtrfs.model.NameTakenException;
import io.jbtrfs.model.NoSpaceException;
import io.jbtrfs.model.OccupiedException;
import io.jbtrfs.transport.wire.Wire;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Carries an exception's words, kind and advice to the other side. */
public final class WireFailures {
    private static final int LONGEST_MESSAGE = 8000;
    private static final int MOST_STEPS = 8;

    /** The options that travel in a request. Advice about any other is about the server's own command line. */
    private static final Set<String> CLIENT_OPTIONS = Set.of("skip-xattr", "no-owner");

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
        Wire.Failure.Builder out = Wire.Failure.newBuilder().setKind(kind).setMessage(words(failure));
        List<Wire.Failure.Step> steps = FailureText.adviceIn(failure).stream()
                .flatMap(advice -> step(advice).stream())
                .toList();
        if (!FailureText.isBug(failure)
                && steps.stream().anyMatch(step -> !step.getOption().isEmpty())) {
            out.setCause(tame(String.valueOf(FailureText.unwrap(failure).getMessage())))
                    .addAllSteps(steps);
        }
        return Wire.Message.newBuilder().setFailure(out).build();
    }

    private static Optional<Wire.Failure.Step> step(Advice advice) {
        Wire.Failure.Step.Builder step = Wire.Failure.Step.newBuilder();
        return switch (advice) {
            case Advice.Always(String text) ->
                Optional.of(step.setText(tame(text)).build());
            case Advice.WithOption(String option, String template)
            when CLIENT_OPTIONS.contains(option) ->
                Optional.of(step.setOption(option).setText(template).build());
            case Advice.WithOption _, Advice.InCommand _ -> Optional.empty();
        };
    }

    public static Wire.Message message(Wire.Failure.Kind kind, String words) {
        return Wire.Message.newBuilder()
                .setFailure(Wire.Failure.newBuilder().setKind(kind).setMessage(words))
                .build();
    }

    public static IOException fromWire(Wire.Failure failure, String peer) {
        if (failure.getStepsCount() == 0) {
            return ofKind(failure.getKind(), peer + " says: " + tame(failure.getMessage()));
        }
        String cause = peer + " says: " + tame(failure.getCause());
        Advice[] advice = failure.getStepsList().stream()
                .limit(MOST_STEPS)
                .map(WireFailures::advice)
                .toArray(Advice[]::new);
        return new AdvisedException(cause, ofKind(failure.getKind(), cause), advice);
    }

    private static Advice advice(Wire.Failure.Step step) {
        String text = tame(step.getText());
        return step.getOption().isEmpty() ? new Advice.Always(text) : new Advice.WithOption(step.getOption(), text);
    }

    private static IOException ofKind(Wire.Failure.Kind kind, String message) {
        return switch (kind) {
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

    /** The failure as a log or a released client gets it, and so with no advice about options. */
    public static String words(Exception failure) {
        return tame(FailureText.of(failure, FailureText.Reader.REMOTE));
    }

    /** One printable line of bounded length. */
    static String tame(String text) {
        return ByteText.printable(text.length() > LONGEST_MESSAGE ? text.substring(0, LONGEST_MESSAGE) + "..." : text);
    }
}
