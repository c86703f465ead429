package io.jbtrfs.archive.store.s3;

import io.jbtrfs.archive.store.ColdStorageException;
import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.NoSpaceException;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.stream.XMLStreamException;
import software.amazon.awssdk.core.exception.ApiCallAttemptTimeoutException;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** Tells what the failure of a request to a bucket means, and turns it into our exceptions. */
final class S3Failures {
    private static final Set<Integer> PASSING_STATUSES = Set.of(408, 429, 500, 502, 503, 504);
    private static final Set<String> PASSING_CODES = Set.of(
            "RequestTimeout",
            "InternalError",
            "SlowDown",
            "BadDigest",
            "IncompleteBody",
            "OperationAborted",
            "ConditionalRequestConflict");

    /** Each provider has a code of its own, and some tell only in the message. */
    private static final Pattern FULL = Pattern.compile(
            "(?i)quota ?(limit ?)?(exceeded|reached)|storage ?(full|cap exceeded)|insufficient ?(storage|capacity)");

    private S3Failures() {}

    static String code(S3Exception e) {
        return e.awsErrorDetails() == null
                ? ""
                : Objects.requireNonNullElse(e.awsErrorDetails().errorCode(), "");
    }

    static boolean mayPass(Exception e) {
        if (e instanceof S3Exception answer) {
            return PASSING_STATUSES.contains(answer.statusCode()) || PASSING_CODES.contains(code(answer));
        }
        // An answer that is cut short shows as malformed XML.
        return !includes(e, CertificateException.class)
                && (isSilence(e)
                        || (e instanceof SdkException sdk && sdk.retryable())
                        || includes(e, IOException.class, XMLStreamException.class));
    }

    /** Whether no answer came, as opposed to a bad one. */
    static boolean isOfNetwork(Exception e) {
        return isSilence(e) || includes(e, SocketException.class, UnknownHostException.class, EOFException.class);
    }

    private static boolean isSilence(Exception e) {
        return includes(e, SocketTimeoutException.class, ApiCallAttemptTimeoutException.class);
    }

    /** For a failure that repeating the request does not cure. */
    static IOException lasting(String action, Exception e) {
        String message = message(action, e);
        if (!(e instanceof S3Exception answer)) {
            return new IOException(message, e);
        }
        int status = answer.statusCode();
        return switch (code(answer)) {
            case "NoSuchBucket" -> new MissingLocationException(message + "; create the bucket");
            case "InvalidObjectState" ->
                new ColdStorageException(message + "; it is in cold storage, so have the provider restore it first");
            case "ExpiredToken", "TokenRefreshRequired" -> new RefusedException(message + "; renew the credentials");
            case "RequestTimeTooSkewed" -> new RefusedException(message + "; set this machine's clock");
            case String _ when status == 507 || FULL.matcher(cause(e)).find() -> new NoSpaceException(message);
            case String _
            when status == 401 || status == 403 ->
                new RefusedException(message + "; check the credentials, and what they may do");
            default -> new IOException(message, e);
        };
    }

    static String message(String action, Exception e) {
        return "cannot " + action + ": " + ByteText.printable(cause(e));
    }

    private static String cause(Exception e) {
        if (e instanceof S3Exception answer && answer.awsErrorDetails() != null) {
            String words = answer.awsErrorDetails().errorMessage();
            String advice = answer.statusCode() != 301 && answer.statusCode() != 400
                    ? ""
                    : answer.awsErrorDetails()
                            .sdkHttpResponse()
                            .firstMatchingHeader("x-amz-bucket-region")
                            .map(region -> "; set AWS_REGION=" + region)
                            .orElse("");
            return ("the server answers " + answer.statusCode() + " " + code(answer)).strip()
                    + (words == null ? "" : " (" + words + ")")
                    + advice;
        }
        Throwable root = causes(e).toList().getLast();
        return root instanceof UnknownHostException
                ? "the host " + root.getMessage() + " is unknown"
                : Objects.requireNonNullElse(root.getMessage(), root.toString());
    }

    private static boolean includes(Exception e, Class<?>... kinds) {
        return causes(e).anyMatch(cause -> Stream.of(kinds).anyMatch(kind -> kind.isInstance(cause)));
    }

    private static Stream<Throwable> causes(Throwable e) {
        return Stream.iterate(e, Objects::nonNull, Throwable::getCause);
    }
}
