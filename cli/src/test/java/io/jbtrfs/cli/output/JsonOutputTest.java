package io.jbtrfs.cli.output;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbtrfs.model.BytePath;
import io.jbtrfs.model.Bytes;
import io.jbtrfs.model.HostPath;
import io.jbtrfs.model.Name;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class JsonOutputTest {
    @AutoClose
    final CapturedConsole captured = new CapturedConsole();

    @Test
    void aResultHasTheHeaderAndItsFieldsInOrder() throws IOException {
        JsonOutput.print(
                captured.console(),
                "list",
                JsonObject.of("b", List.of(1, 2.5)).put("a", null).put("c", new JsonObject()));

        assertThat(captured.out()).isEqualTo("""
                {
                  "__header" : {
                    "version" : "1"
                  },
                  "list" : {
                    "b" : [ 1, 2.5 ],
                    "a" : null,
                    "c" : { }
                  }
                }
                """);
    }

    @Test
    void aLongIsUnsignedUnlessItIsPutAsSigned() throws IOException {
        assertWritten(
                JsonObject.of("id", -1L)
                        .putSigned("age", -1L)
                        .putSigned("none", null)
                        .put("time", Instant.ofEpochSecond(-5)),
                "{'id':18446744073709551615,'age':-1,'none':null,'time':-5}");
    }

    @Test
    void namesKeepEveryByteAndComeOutAsAscii() throws IOException {
        Bytes bytes = Bytes.copyOf(new byte[] {'a', (byte) 0xFF, (byte) 0xC3, (byte) 0xA9, '\n', 0x7F});
        String text = bytes.toLosslessText();
        String escaped = "'a\\uDCFF\\u00E9\\n\\u007F'";

        assertWritten(
                List.of(bytes, Name.of(text), BytePath.TOP.resolve(Name.of(text)), HostPath.of(text)),
                "[" + String.join(",", escaped, escaped, escaped, escaped) + "]");
    }

    @Test
    void streamsAreArraysAndAnEmptyOptionalIsNull() throws IOException {
        assertWritten(
                Stream.of(OptionalLong.empty(), OptionalLong.of(7), true, new UUID(0, 0)),
                "[null,7,true,'00000000-0000-0000-0000-000000000000']");
    }

    @Test
    void closingEndsAResultThatWasCutShort() throws IOException {
        try (JsonOutput output = new JsonOutput(captured.console(), "x")) {
            output.startArray();
            output.startObjectWithArray(JsonObject.of("file", "a"), "items");
            output.write(1);
            output.endObjectWithArray(JsonObject.of("error", null));
            output.startObjectWithArray(JsonObject.of("file", "b"), "items");
            output.write(2);
        }

        assertResult("[{'file':'a','items':[1],'error':null},{'file':'b','items':[2]}]");
    }

    private void assertWritten(Object value, String expected) throws IOException {
        JsonOutput.print(captured.console(), "x", value);
        assertResult(expected);
    }

    private void assertResult(String expected) throws IOException {
        assertThat(captured.compactOut().replace('"', '\''))
                .isEqualTo("{'__header':{'version':'1'},'x':" + expected + "}");
    }
}
