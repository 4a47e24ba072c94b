using Microsoft.Win32.SafeHandles;

namespace MalspiGen.Experiments.Files;

/// <summary>Makes files that go when they are closed, or when the process ends, however it does.</summary>
internal static class TemporaryFile
{
    public static SafeFileHandle Create()
    {
        string path = Path.GetTempFileName();
        var options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, options);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return handle;
    }

    /// <summary>Holds the rest of a stream, and is positioned at its start.</summary>
    public static FileStream CopyOf(Stream source)
    {
        var copy = new FileStream(Create(), FileAccess.ReadWrite);
        try
        {
            source.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }
}
