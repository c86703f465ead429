package io.jbtrfs.it.archive;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Stands between a client and the {@link S3Server}, one request to a connection, and spoils those that it is told to. */
public final class FaultyProxy implements Closeable {
    enum Fault {
        NONE,
        UNAVAILABLE,
        DENIED,
        DROP_REQUEST,
        /** The server has done the work. */
        DROP_ANSWER,
        CUT_ANSWER,
        /** All times in the answer's XML lie centuries back. */
        LONG_AGO
    }

    private static final Pattern LENGTH = Pattern.compile("(?i)\r\ncontent-length: *(\\d+)");

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final int serverPort;
    private final List<String> requests = new CopyOnWriteArrayList<>();
    private volatile Function<String, Fault> faults = _ -> Fault.NONE;

    public FaultyProxy(S3Server server) throws IOException {
        serverPort = server.port();
        Thread.ofPlatform().daemon().start(this::accept);
    }

    public URI uri() {
        return URI.create("http://127.0.0.1:" + listener.getLocalPort());
    }

    /** The function is given the head of each request. */
    void spoil(Function<String, Fault> which) {
        faults = which;
    }

    /** Every third request fails, in each way by turns. */
    void spoilRegularly() {
        AtomicInteger count = new AtomicInteger();
        List<Fault> turns = List.of(Fault.UNAVAILABLE, Fault.DROP_ANSWER, Fault.CUT_ANSWER, Fault.DROP_REQUEST);
        spoil(_ -> {
            int number = count.incrementAndGet();
            return number % 3 == 0 ? turns.get(number / 3 % turns.size()) : Fault.NONE;
        });
    }

    /** How many requests so far had all these fragments in their head. */
    public long count(String... fragments) {
        return requests.stream()
                .filter(head -> Stream.of(fragments).allMatch(head::contains))
                .count();
    }

    private void accept() {
        try {
            while (true) {
                Socket client = listener.accept();
                Thread.ofPlatform().daemon().start(() -> serve(client));
            }
        } catch (IOException _) {
            // Closed.
        }
    }

    private void serve(Socket client) {
        try (client) {
            client.setTcpNoDelay(true);
            InputStream in = new BufferedInputStream(client.getInputStream());
            OutputStream out = client.getOutputStream();
            String head = readHead(in);
            requests.add(head);
            Fault fault = faults.apply(head);
            if (head.contains("100-continue")) {
                out.write(latin("HTTP/1.1 100 Continue\r\n\r\n"));
            }
            Matcher length = LENGTH.matcher(head);
            int size = length.find() ? Integer.parseInt(length.group(1)) : 0;
            byte[] body = in.readNBytes(fault == Fault.DROP_REQUEST ? size / 2 : size);
            switch (fault) {
                case NONE -> out.write(forward(head, body));
                case UNAVAILABLE -> out.write(refusal(head, "503 Service Unavailable", "SlowDown"));
                case DENIED -> out.write(refusal(head, "403 Forbidden", "AccessDenied"));
                case DROP_REQUEST -> client.setSoLinger(true, 0);
                case DROP_ANSWER -> forward(head, body);
                case CUT_ANSWER -> {
                    byte[] answer = forward(head, body);
                    int bodyStart = latin(answer).indexOf("\r\n\r\n") + 4;
                    out.write(answer, 0, (bodyStart + answer.length) / 2);
                }
                case LONG_AGO ->
                    out.write(latin(latin(forward(head, body)).replaceAll("(<Initiated>|<LastModified>)20", "$118")));
            }
        } catch (IOException _) {
            // The client has hung up.
        }
    }

    private byte[] forward(String head, byte[] body) throws IOException {
        try (Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort)) {
            server.setTcpNoDelay(true);
            String closing = head.replaceAll("(?im)^(expect|connection):.*\r\n", "")
                    .replaceFirst("\r\n", "\r\nConnection: close\r\n");
            server.getOutputStream().write(latin(closing));
            server.getOutputStream().write(body);
            return server.getInputStream().readAllBytes();
        }
    }

    private static byte[] refusal(String head, String status, String code) {
        String xml = head.startsWith("HEAD") ? "" : "<Error><Code>" + code + "</Code></Error>";
        return latin(
                "HTTP/1.1 " + status + "\r\nConnection: close\r\nContent-Length: " + xml.length() + "\r\n\r\n" + xml);
    }

    private static String readHead(InputStream in) throws IOException {
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n", head.length() - 4) < 0) {
            int next = in.read();
            if (next < 0) {
                throw new IOException("no request");
            }
            head.append((char) next);
        }
        return head.toString();
    }

    private static byte[] latin(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }

    private static String latin(byte[] bytes) {
        return new String(bytes, StandardCharsets.ISO_8859_1);
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
