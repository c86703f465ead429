package io.jbtrfs.transport.tls;

import io.jbtrfs.endpoint.location.Fingerprint;
import io.jbtrfs.linux.Errno;
import io.jbtrfs.linux.ErrnoException;
import io.jbtrfs.linux.Fd;
import io.jbtrfs.linux.HostFiles;
import io.jbtrfs.linux.Open;
import io.jbtrfs.linux.Stat;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.TextFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes and loads a PEM file that holds a private key and a self-signed certificate for it. Only the public key in the
 * certificate counts. */
public final class KeyFile {
    private final PrivateKey privateKey;
    private final X509Certificate certificate;

    private KeyFile(PrivateKey privateKey, X509Certificate certificate) {
        this.privateKey = privateKey;
        this.certificate = certificate;
    }

    /** Writes a new key with mode 0600. It never overwrites. */
    public static Fingerprint generate(HostPath path) throws IOException {
        KeyPair pair = NewKeys.pair();
        String text =
                pem("PRIVATE KEY", pair.getPrivate().getEncoded()) + pem("CERTIFICATE", NewKeys.certificate(pair));
        try (Fd file = Fd.open(path, Open.WRITE | Open.CREATE | Open.EXCLUSIVE)) {
            file.setPermissions(0600);
            file.write(ByteBuffer.wrap(text.getBytes(StandardCharsets.US_ASCII)));
            HostFiles.syncWithName(file, path);
        } catch (ErrnoException e) {
            throw e.is(Errno.EEXIST)
                    ? new IOException(
                            "'" + path + "' exists, and is never overwritten; --show prints a key's fingerprint", e)
                    : e;
        }
        return Fingerprint.of(pair.getPublic());
    }

    public static KeyFile load(HostPath path) throws IOException {
        String text = TextFile.read(path);
        KeyFile key;
        try {
            key = new KeyFile(
                    KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(block(text, "PRIVATE KEY"))),
                    (X509Certificate) CertificateFactory.getInstance("X.509")
                            .generateCertificate(new ByteArrayInputStream(block(text, "CERTIFICATE"))));
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new BadSettingException("'" + path + "' is not a key; make one with 'jbtrfs keygen'", e);
        }
        // A group may share it: that is how systemd hands a service its credentials.
        if ((Stat.of(path).permissions() & 07) != 0) {
            throw new BadSettingException("the key '" + path + "' is open to every user; run chmod 600 on it");
        }
        return key;
    }

    public Fingerprint fingerprint() {
        return Fingerprint.of(certificate.getPublicKey());
    }

    PrivateKey privateKey() {
        return privateKey;
    }

    X509Certificate certificate() {
        return certificate;
    }

    private static String pem(String label, byte[] contents) {
        String lines = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(contents);
        return "-----BEGIN " + label + "-----\n" + lines + "\n-----END " + label + "-----\n";
    }

    private static byte[] block(String text, String label) {
        Matcher block =
                Pattern.compile("-----BEGIN " + label + "-----([^-]*)-----END").matcher(text);
        return block.find() ? Base64.getMimeDecoder().decode(block.group(1)) : new byte[0];
    }
}
