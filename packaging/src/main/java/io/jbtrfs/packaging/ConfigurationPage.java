package io.jbtrfs.packaging;

import static io.jbtrfs.packaging.Roff.bold;
import static io.jbtrfs.packaging.Roff.escape;
import static io.jbtrfs.packaging.Roff.italic;

import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.commonmark.ext.gfm.tables.TableBlock;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.node.Code;
import org.commonmark.node.Emphasis;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.Heading;
import org.commonmark.node.IndentedCodeBlock;
import org.commonmark.node.Link;
import org.commonmark.node.ListBlock;
import org.commonmark.node.Node;
import org.commonmark.node.OrderedList;
import org.commonmark.node.Paragraph;
import org.commonmark.node.SoftLineBreak;
import org.commonmark.node.StrongEmphasis;
import org.commonmark.node.Text;
import org.commonmark.parser.Parser;

/** Writes jbtrfs.toml(5) from the manual's page. Markdown that it cannot show fails the build, so that nothing goes
 * missing. */
final class ConfigurationPage {
    private final Roff page;

    private ConfigurationPage(String version) {
        page = new Roff("jbtrfs.toml", 5, version, "the jobs that jbtrfs runs");
    }

    static String of(String markdown, String version) {
        Node document = Parser.builder()
                .extensions(List.of(TablesExtension.create()))
                .build()
                .parse(markdown);
        ConfigurationPage writer = new ConfigurationPage(version);
        childrenOf(document).forEach(writer::addBlock);
        return writer.page
                .section("See also")
                .line(bold("jbtrfs-run") + "(8), " + bold("jbtrfs-status") + "(8), and the manual in "
                        + italic("/usr/share/doc/jbtrfs"))
                .toString();
    }

    private void addBlock(Node block) {
        switch (block) {
            case Heading heading when heading.getLevel() == 1 -> page.section("Description");
            case Heading heading when heading.getLevel() == 2 -> page.section(plain(heading));
            case Heading heading -> page.line(".SS " + escape(plain(heading)));
            case Paragraph paragraph -> page.paragraph(inline(paragraph));
            case FencedCodeBlock code -> addCode(code.getLiteral());
            case IndentedCodeBlock code -> addCode(code.getLiteral());
            case ListBlock list -> addList(list);
            case TableBlock table -> addTable(table);
            default -> throw unsupported(block);
        }
    }

    private void addCode(String code) {
        page.line(".RS 4").verbatim(code).line(".RE");
    }

    private void addList(ListBlock list) {
        int number = 1;
        for (Node item : childrenOf(list)) {
            page.line(list instanceof OrderedList ? ".IP " + number++ + ". 4" : ".IP \\(bu 4");
            childrenOf(item).forEach(paragraph -> page.line(inline(paragraph)));
        }
    }

    /** Cells wrap, a long name after an underscore too, and the last column takes the width that is left. */
    private void addTable(TableBlock table) {
        List<Node> rows = childrenOf(table).stream()
                .flatMap(part -> childrenOf(part).stream())
                .toList();
        page.line(".PP").line(".TS").line("allbox;");
        page.line("l ".repeat(childrenOf(rows.getFirst()).size() - 1) + "lx.");
        for (Node row : rows) {
            page.line(childrenOf(row).stream()
                    .map(cell -> "T{\n\\&" + inline(cell).replace("_", "_\\:") + "\nT}")
                    .collect(Collectors.joining("\t")));
        }
        page.line(".TE").line(".sp");
    }

    private static String inline(Node parent) {
        return childrenOf(parent).stream().map(ConfigurationPage::span).collect(Collectors.joining());
    }

    private static String span(Node node) {
        return switch (node) {
            case Text text -> escape(text.getLiteral());
            case SoftLineBreak _ -> " ";
            case Code code -> bold(code.getLiteral());
            case StrongEmphasis strong -> bold(plain(strong));
            case Emphasis emphasis -> italic(plain(emphasis));
            case Link link when link.getDestination().startsWith("#") -> inline(link);
            case Link link -> inline(link) + " (" + italic(link.getDestination().replaceFirst("#.*", "")) + ")";
            default -> throw unsupported(node);
        };
    }

    private static String plain(Node node) {
        return switch (node) {
            case Text text -> text.getLiteral();
            case Code code -> code.getLiteral();
            case SoftLineBreak _ -> " ";
            default -> childrenOf(node).stream().map(ConfigurationPage::plain).collect(Collectors.joining());
        };
    }

    private static List<Node> childrenOf(Node parent) {
        return Stream.iterate(parent.getFirstChild(), Objects::nonNull, Node::getNext)
                .toList();
    }

    private static IllegalArgumentException unsupported(Node node) {
        return new IllegalArgumentException(
                "a man page cannot show Markdown's " + node.getClass().getSimpleName());
    }
}
