package io.jbtrfs.endpoint.location;

import com.exceptionfactory.jagged.RecipientStanzaWriter;
import com.exceptionfactory.jagged.x25519.X25519RecipientStanzaWriterFactory;
import io.jbtrfs.model.ByteText;
import io.jbtrfs.settings.BadSettingException;
import java.security.GeneralSecurityException;
import java.util.Locale;

/** Reads the public keys that an archive is encrypted to. */
public final class AgeRecipients {
    public static final String SECRET_PREFIX = "AGE-SECRET-KEY-1";

    private AgeRecipients() {}

    public static RecipientStanzaWriter parse(String text) throws BadSettingException {
        if (text.toUpperCase(Locale.ROOT).contains(SECRET_PREFIX)) {
            throw new BadSettingException(
                    "a recipient is a public key, and this is a secret one; 'age-keygen -y' prints its public key");
        }
        try {
            RecipientStanzaWriter writer = X25519RecipientStanzaWriterFactory.newRecipientStanzaWriter(text);
            if (text.length() == 62) {
                return writer;
            }
        } catch (GeneralSecurityException | RuntimeException _) {
            // The library's words are about Bech32, and would not help.
        }
        throw new BadSettingException("'" + ByteText.printable(text)
                + "' is not an age recipient; give the public key, age1..., that age-keygen printed");
    }
}
