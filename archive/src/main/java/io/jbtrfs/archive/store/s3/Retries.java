package io.jbtrfs.archive.store.s3;

import io.jbtrfs.endpoint.LinkLostException;
import io.jbtrfs.endpoint.MissingLocationException;
import io.jbtrfs.endpoint.RefusedException;
import io.jbtrfs.endpoint.UnreachableException;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.model.TestOverrides;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.exception.ApiCallAttemptTimeoutException;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** Repeats requests to a bucket through an outage, and turns what is left into our exceptions. */
final class Retries {
    private static final Duration FIRST_DELAY = Duration.ofMillis(TestOverrides.s3RetryMillis(1000));
    private static final int LONGEST_DELAY_FACTOR = 30;
    /** Half an hour's worth, since giving up costs the whole upload. */
    private static final int ATTEMPTS = 65;
    /** For a server that has not answered yet, and may just be away. */
    private static final int FIRST_ATTEMPTS = 3;

    private static final Set<Integer> PASSING_STATUSES = Set.of(408, 429, 500, 502, 503, 504);
    private static final Set<String> PASSING_CODES = Set.of(
            "RequestTimeout",
            "InternalError",
            "SlowDown",
            "BadDigest",
            "IncompleteBody",
            "OperationAborted",
            "ConditionalRequestConflict");

    private volatile boolean answered;

    interface Request<T extends @Nullable Object> {
        /** An IOException counts as a broken connection. */
        T make() throws IOException;
    }

    /** The action follows "cannot" in a message. */
    <T extends @Nullable Object> T run(String action, Request<T> request) throws IOException {
        for (int attempt = 1; ; attempt++) {
            try {
                T result = request.make();
                answered = true;
                return result;
            } catch (SdkException | IOException | UncheckedIOException e) {
                String message = "cannot " + action + ": " + ByteText.printable(cause(e));
                if (e instanceof S3Exception) {
                    answered = true;
                }
                if (!mayPass(e)) {
                    throw lasting(e, message);
                }
                if (!answered && attempt >= FIRST_ATTEMPTS) {
                    throw new UnreachableException(message, e);
                }
                if (attempt >= ATTEMPTS) {
                    answered = false;
                    throw new LinkLostException(message, e);
                }
                pause(attempt);
            }
        }
    }

    /** For tidying up, which a later run can finish. */
    static void tryBriefly(Runnable request) throws InterruptedIOException {
        for (int attempt = 1; ; attempt++) {
            try {
                request.run();
                return;
            } catch (SdkException | UncheckedIOException e) {
                if (!mayPass(e) || attempt >= FIRST_ATTEMPTS) {
                    return;
                }
                pause(attempt);
            }
        }
    }

    static String code(S3Exception e) {
        return e.awsErrorDetails() == null
                ? ""
                : Objects.requireNonNullElse(e.awsErrorDetails().errorCode(), "");
    }

    private static boolean mayPass(Exception e) {
        if (e instanceof S3Exception answer) {
            return PASSING_STATUSES.contains(answer.statusCode()) || PASSING_CODES.contains(code(answer));
        }
        boolean broken =
                e instanceof ApiCallAttemptTimeoutException || (e instanceof SdkException sdk && sdk.retryable());
        for (Throwable cause = e; cause != null; cause = cause.getCause()) {
            if (cause instanceof CertificateException) {
                return false;
            }
            // An answer that is cut short shows as malformed XML.
            broken |= cause instanceof IOException || cause instanceof XMLStreamException;
        }
        return broken;
    }

    private static IOException lasting(Exception e, String message) {
        if (e instanceof S3Exception answer) {
            if (code(answer).equals("NoSuchBucket")) {
                return new MissingLocationException(message + "; create the bucket");
            }
            if (answer.statusCode() == 401 || answer.statusCode() == 403) {
                return new RefusedException(message + "; check the credentials, and what they may do");
            }
        }
        return new IOException(message, e);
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
        Throwable root = e;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        return root instanceof UnknownHostException
                ? "the host " + root.getMessage() + " is unknown"
                : Objects.requireNonNullElse(root.getMessage(), root.toString());
    }

    private static void pause(int attempt) throws InterruptedIOException {
        try {
            Thread.sleep(FIRST_DELAY.multipliedBy(Math.min(1L << Math.min(attempt - 1, 20), LONGEST_DELAY_FACTOR)));
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }
}
