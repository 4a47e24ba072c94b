using MalspiGen.Experiments.Files;

namespace MalspiGen.Experiments.Logs;

internal static class LogInput
{
    public const string StandardInput = "-";

    public static void RequireExists(string path) => TextInput.RequireFile(path);
}
