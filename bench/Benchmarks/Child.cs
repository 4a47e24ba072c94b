using System.Diagnostics;
using System.Reflection;

namespace MalspiGen.Benchmarks;

internal static class Child
{
    /// <summary>Runs a program in a process of its own, and returns what it printed.</summary>
    public static string Run(Assembly program, params string[] arguments) => Run("dotnet", [program.Location, .. arguments]);

    public static string Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException(errors.Result);
    }
}
