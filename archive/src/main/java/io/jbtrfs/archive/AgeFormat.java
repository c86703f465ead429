package io.jbtrfs.archive;

import com.exceptionfactory.jagged.RecipientStanzaReader;
import com.exceptionfactory.jagged.RecipientStanzaWriter;
import com.exceptionfactory.jagged.UnsupportedRecipientStanzaException;
import com.exceptionfactory.jagged.framework.stream.StandardDecryptingChannelFactory;
import com.exceptionfactory.jagged.framework.stream.StandardEncryptingChannelFactory;
import com.exceptionfactory.jagged.x25519.X25519RecipientStanzaReaderFactory;
import io.jbtrfs.archive.store.BlockInput;
import io.jbtrfs.endpoint.location.AgeRecipients;
import io.jbtrfs.model.Advice;
import io.jbtrfs.model.DamagedException;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.settings.BadSettingException;
import io.jbtrfs.settings.TextFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;

/** Encrypts and decrypts the age format, with X25519 keys. */
final class AgeFormat {
    private AgeFormat() {}

    /** The secret keys in a file. No message shows any part of it. */
    record Identities(HostPath file, List<RecipientStanzaReader> keys) {
        static Identities read(HostPath file) throws IOException {
            List<RecipientStanzaReader> keys = new ArrayList<>();
            List<String> lines = TextFile.read(file).lines().map(String::strip).toList();
            for (int i = 0; i < lines.size(); i++) {
                String line = lines.get(i);
                if (!line.isEmpty() && !line.startsWith("#")) {
                    keys.add(secretKey(line, "line " + (i + 1) + " of '" + file + "'"));
                }
            }
            if (keys.isEmpty()) {
                throw new BadSettingException("'" + file + "' holds no key; name the file that age-keygen wrote");
            }
            return new Identities(file, keys);
        }

        private static RecipientStanzaReader secretKey(String line, String where) throws BadSettingException {
            try {
                return X25519RecipientStanzaReaderFactory.newRecipientStanzaReader(line);
            } catch (GeneralSecurityException | RuntimeException _) {
                throw new BadSettingException(where + " is not a key of the form " + AgeRecipients.SECRET_PREFIX
                        + "...; name the file that age-keygen wrote, without a passphrase");
            }
        }
    }

    static final class WrongKeyException extends UnreadableException {
        WrongKeyException(String message, Advice... advice) {
            super(message, advice);
        }
    }

    /** Closing the result writes the last chunk. */
    static OutputStream encrypt(OutputStream out, List<String> recipients) throws IOException {
        List<RecipientStanzaWriter> writers = new ArrayList<>();
        for (String text : recipients) {
            writers.add(AgeRecipients.parse(text));
        }
        try {
            return Channels.newOutputStream(
                    new StandardEncryptingChannelFactory().newEncryptingChannel(ByteChannels.writingTo(out), writers));
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot encrypt: " + e.getMessage(), e);
        }
    }

    static InputStream decrypt(InputStream in, Identities identities, String described) throws IOException {
        ReadableByteChannel plain;
        try {
            plain = new StandardDecryptingChannelFactory()
                    .newDecryptingChannel(ByteChannels.readingFrom(in), identities.keys());
        } catch (UnsupportedRecipientStanzaException _) {
            throw new WrongKeyException("no key in '" + identities.file() + "' decrypts " + described);
        } catch (GeneralSecurityException e) {
            throw new DamagedException("its age header is not valid", e);
        }
        return new BlockInput() {
            @Override
            protected int readSome(byte[] into, int offset, int length) throws IOException {
                ByteBuffer buffer = ByteBuffer.wrap(into, offset, length);
                // The channel answers -1 also when it has delivered the last bytes, so only the position tells.
                int answer = 0;
                while (answer >= 0 && buffer.position() == offset) {
                    answer = plain.read(buffer);
                }
                return buffer.position() == offset ? -1 : buffer.position() - offset;
            }
        };
    }
}
