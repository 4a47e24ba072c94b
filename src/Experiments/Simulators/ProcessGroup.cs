using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace MalspiGen.Experiments.Simulators;

/// <summary>A shell command with its three streams redirected, which can be ended along with all that it started.</summary>
/// <remarks>
/// A process tree loses the children of a process that has exited. So where the system has setsid, the command leads a group of
/// its own, which keeps them. The terminal's signals then do not reach it, and those that end this process are passed on.
/// </remarks>
internal sealed class ProcessGroup : IDisposable
{
    private const int KillSignal = 9;

    private static readonly string? Setsid = Array.Find(["/usr/bin/setsid", "/bin/setsid"], File.Exists);

    private readonly PosixSignalRegistration[] registrations;
    private int interrupts;
    private int kills;

    /// <exception cref="Win32Exception">The shell could not be started.</exception>
    public ProcessGroup(string command)
    {
        var start =
            OperatingSystem.IsWindows() ? new ProcessStartInfo("cmd.exe", $"/d /s /c \"{command}\"")
            : Setsid is null ? new("/bin/sh", ["-c", command])
            : new(Setsid, ["/bin/sh", "-c", command]);
        start.RedirectStandardInput = true;
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        Leader = Process.Start(start)!;
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];
        registrations = Array.ConvertAll(signals, signal => PosixSignalRegistration.Create(signal, OnSignal));
    }

    public Process Leader { get; }

    /// <summary>Only the first call acts, since the group's number is free for another once it is empty.</summary>
    public void Kill()
    {
        if (Interlocked.Increment(ref kills) > 1)
        {
            return;
        }

        try
        {
            Leader.Kill(entireProcessTree: true);
        }
        catch (Exception exception) when (exception is AggregateException or Win32Exception)
        {
            // Another user's process, as under sudo, cannot be ended from here.
        }

        if (Setsid is not null)
        {
            _ = SendSignal(-Leader.Id, KillSignal);
        }
    }

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        Kill();
        Leader.Dispose();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int process, int signal);

    /// <summary>A first interrupt cancels the run, which closes the command in good order. Any other ends this process.</summary>
    private void OnSignal(PosixSignalContext context)
    {
        if (context.Signal is PosixSignal.SIGHUP or PosixSignal.SIGQUIT || Interlocked.Increment(ref interrupts) > 1)
        {
            Kill();
        }
    }
}
