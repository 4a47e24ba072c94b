using System.CommandLine;
using System.Runtime.InteropServices;
using System.Text;
using MalspiGen.Experiments.Commands;
using MalspiGen.Experiments.Terminal;

namespace MalspiGen.Experiments;

/// <summary>The command line of an experiment binary.</summary>
public static class ExperimentCli
{
    /// <summary>Runs one command, and returns the exit code: 0 done, 1 the run failed, 2 bad input.</summary>
    /// <param name="args">The program's arguments.</param>
    /// <param name="scenarios">The scenarios that this binary offers.</param>
    public static int Run(string[] args, params Scenario[] scenarios)
    {
        ArgumentNullException.ThrowIfNull(args);
        ArgumentNullException.ThrowIfNull(scenarios);
        using var interrupt = new CancellationTokenSource();
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        }

        var screen = new Screen(Console.Out, Console.Error, IsOutputLive: !Console.IsOutputRedirected, IsErrorLive: !Console.IsErrorRedirected);
        return Run(args, new CommandContext(scenarios, screen, interrupt.Token));

        // The first signal asks for a clean stop. A second one ends the process as usual.
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !interrupt.IsCancellationRequested;
            interrupt.Cancel();
        }
    }

    internal static int Run(string[] args, CommandContext context)
    {
        var root = new RootCommand("Learns distributed linear controllers for networks of coupled agents.")
        {
            ListCommand.Create(context), DescribeCommand.Create(context), RunCommand.Create(context), AccuracyCommand.Create(context),
            LearnCommand.Create(context), ExportCommand.Create(context), MergeCommand.Create(context),
        };
        root.Options.OfType<VersionOption>().Single().Action = new VersionAction(context.Screen);
        try
        {
            // A path may start with @, so no argument is taken for a response file.
            var parsed = root.Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            return parsed.Errors is [var error, ..]
                ? Fail($"{error.Message.TrimEnd('.')}. See --help.", ExitCode.BadInput)
                : parsed.Invoke(new InvocationConfiguration
                {
                    Output = context.Screen.Output,
                    Error = context.Screen.Error,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                });
        }
        catch (InvalidInputException exception)
        {
            return Fail(exception.Message, ExitCode.BadInput);
        }
        catch (OperationCanceledException) when (context.Cancellation.IsCancellationRequested)
        {
            return Fail("Interrupted.", ExitCode.Failed);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or OutOfMemoryException)
        {
            return Fail(exception.Message, ExitCode.Failed);
        }

        int Fail(string message, int code)
        {
            context.Screen.Warn("error", message);
            return code;
        }
    }
}
