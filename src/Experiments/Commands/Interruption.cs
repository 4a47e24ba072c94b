using System.Runtime.InteropServices;
using MalspiGen.Experiments.Terminal;

namespace MalspiGen.Experiments.Commands;

/// <summary>Turns Ctrl-C and SIGTERM into a request to stop, and ends the process if a long step does not answer it.</summary>
/// <remarks>That loses nothing, since every file is written so that it survives a kill.</remarks>
internal sealed class Interruption : IDisposable
{
    public const string Message = "Interrupted.";

    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource request = new();
    private readonly PosixSignalRegistration[] signals;
    private readonly Timer deadline;
    private readonly Screen screen;
    private volatile bool mustUnwind;

    public Interruption(Screen screen)
    {
        this.screen = screen;
        deadline = new(_ => EndProcess());
        signals = [.. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM }.Select(one => PosixSignalRegistration.Create(one, Stop))];
    }

    public CancellationToken Token => request.Token;

    /// <summary>From now on the command ends only by itself, as it must if it has a rig or a simulator to shut down.</summary>
    public void RequireCleanStop() => mustUnwind = true;

    public void Dispose()
    {
        Array.ForEach(signals, signal => signal.Dispose());
        deadline.Dispose();
        request.Dispose();
    }

    // A second signal ends the process as usual.
    private void Stop(PosixSignalContext signal)
    {
        signal.Cancel = !request.IsCancellationRequested;
        deadline.Change(Grace, Timeout.InfiniteTimeSpan);
        request.Cancel();
    }

    private void EndProcess()
    {
        if (!mustUnwind)
        {
            // A progress bar hides the cursor.
            screen.Error.Write(screen.IsErrorLive ? "\e[?25h\n" : "");
            screen.Warn("error", Message);
            Environment.Exit(ExitCode.Failed);
        }
    }
}
