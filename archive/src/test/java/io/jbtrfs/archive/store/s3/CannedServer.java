package io.jbtrfs.archive.store.s3;

import io.jbtrfs.model.Threads;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;

/** Gives each request on loopback the answer that a function has for its first line. It never reads a body or hangs up. */
final class CannedServer implements Closeable {
    static final String SILENCE = "";

    final List<String> requests = new CopyOnWriteArrayList<>();
    volatile UnaryOperator<String> answers = _ -> SILENCE;

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final List<Socket> clients = new CopyOnWriteArrayList<>();

    private final Thread acceptor;

    CannedServer() throws IOException {
        acceptor = Thread.ofPlatform().daemon().start(this::accept);
    }

    static String answer(int status, String body) {
        return "HTTP/1.1 " + status + " X\r\nConnection: close\r\nContent-Length: " + body.length() + "\r\n\r\n" + body;
    }

    static String error(int status, String code) {
        return answer(status, "<Error><Code>" + code + "</Code></Error>");
    }

    static String listing(String... keys) {
        StringBuilder xml = new StringBuilder("<ListBucketResult><IsTruncated>false</IsTruncated>");
        for (String key : keys) {
            xml.append("<Contents><Key>")
                    .append(key)
                    .append("</Key><Size>1</Size><LastModified>2040-01-01T00:00:00Z</LastModified></Contents>");
        }
        return answer(200, xml + "</ListBucketResult>");
    }

    URI uri() {
        return URI.create("http://127.0.0.1:" + listener.getLocalPort());
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                Socket client = listener.accept();
                clients.add(client);
                String request = new BufferedReader(
                                new InputStreamReader(client.getInputStream(), StandardCharsets.UTF_8))
                        .readLine();
                if (request != null) {
                    requests.add(request);
                    client.getOutputStream().write(answers.apply(request).getBytes(StandardCharsets.UTF_8));
                }
            } catch (IOException _) {
                // One of the two sides has closed.
            }
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket client : clients) {
            client.close();
        }
        // Until then the port may still accept a connection.
        Threads.joinUninterruptibly(acceptor);
    }
}
