package io.jbtrfs.cli;

import io.jbtrfs.cli.command.Subcommand;
import io.jbtrfs.cli.output.Console;
import io.jbtrfs.cli.output.ExitCode;
import io.jbtrfs.cli.output.Failures;
import io.jbtrfs.cli.output.Invocation;
import io.jbtrfs.cli.output.UsageException;
import io.jbtrfs.linux.Architecture;
import io.jbtrfs.linux.Fd;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** Parses the command line, runs the command and exits. */
public final class Main {
    private Main() {}

    public static void main(String[] args) {
        exit(run(RawArguments.recover(args), Console.system()));
    }

    /** System.exit would first open every jar to look for a logger, which takes as long as starting the JVM. */
    private static void exit(int code) {
        try {
            Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
            Runtime.getRuntime().halt(code);
        } catch (IllegalStateException _) {
            // A signal has come. The process ends when its handlers have.
        }
    }

    /** Gives the exit code. The arguments are {@linkplain Bytes#toLosslessText lossless text}. */
    public static int run(List<String> args, Console console) {
        if (args.equals(List.of("--version"))) {
            // Scripts ask this often, and building the parser would take longer than all the rest.
            return Failures.guard(new Invocation(console, 0, "text"), () -> printVersion(console));
        }
        Fd.linkInBackground();
        List<String> words = HelpText.resolveHelpCommand(args);
        CommandLine root = Subcommands.parserFor(words);
        ParseResult parsed;
        try {
            parsed = root.parseArgs(words.toArray(String[]::new));
        } catch (ParameterException e) {
            return Failures.reportUsage(console, e);
        }
        Invocation invocation = Invocation.of(parsed, console);
        return Failures.guard(invocation, () -> execute(parsed.asCommandLineList(), invocation));
    }

    private static int execute(List<CommandLine> commands, Invocation invocation) throws IOException {
        CommandLine chosen = commands.getLast();
        Console console = invocation.console();
        if (commands.getFirst().isVersionHelpRequested()) {
            return printVersion(console);
        }
        if (commands.stream().anyMatch(CommandLine::isUsageHelpRequested)) {
            console.print(HelpText.of(chosen));
            return ExitCode.DONE;
        }
        if (!(chosen.getCommand() instanceof Subcommand subcommand)) {
            console.printError(HelpText.of(chosen));
            return chosen.getCommandSpec().exitCodeOnInvalidInput();
        }
        Architecture.requireSupported();
        try {
            return subcommand.run(invocation);
        } catch (UsageException e) {
            return Failures.reportUsage(console, new ParameterException(chosen, String.valueOf(e.getMessage())));
        }
    }

    private static int printVersion(Console console) throws IOException {
        console.println("jbtrfs "
                + Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(not packaged)"));
        return ExitCode.DONE;
    }
}
