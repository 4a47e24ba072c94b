using System.Runtime.InteropServices;
using MalspiGen.Experiments.Files;
using Microsoft.Win32.SafeHandles;

namespace MalspiGen.Experiments.Logs;

/// <summary>An array of numbers of any length. 8 MB are in a direct-mapped page cache, the rest in a temporary file.</summary>
internal sealed class Spool : IDisposable
{
    private const int PageLength = 1024;
    private const int PageCount = 1024;

    private readonly Page?[] cache = new Page?[PageCount];
    private SafeFileHandle? file;
    private bool isDisposed;

    /// <summary>One past the last number written.</summary>
    public long Length { get; private set; }

    public void Read(long start, Span<double> values)
    {
        while (!values.IsEmpty)
        {
            var part = Locate(start, values.Length, willWrite: false);
            part.CopyTo(values);
            start += part.Length;
            values = values[part.Length..];
        }
    }

    public double Read(long index) => Locate(index, length: 1, willWrite: false)[0];

    public void Write(long start, ReadOnlySpan<double> values)
    {
        while (!values.IsEmpty)
        {
            var part = Locate(start, values.Length, willWrite: true);
            values[..part.Length].CopyTo(part);
            start += part.Length;
            values = values[part.Length..];
        }

        Length = Math.Max(Length, start);
    }

    public void Dispose()
    {
        isDisposed = true;
        file?.Dispose();
    }

    private static long Offset(long page) => page * PageLength * sizeof(double);

    /// <summary>As much of a range as lies in its first page.</summary>
    private Span<double> Locate(long start, int length, bool willWrite)
    {
        long number = start / PageLength;
        var page = cache[number % PageCount] ??= new() { Number = number };
        if (page.Number != number)
        {
            Swap(page, number);
        }

        page.IsDirty |= willWrite;
        int at = (int)(start % PageLength);
        return page.Values.AsSpan(at, Math.Min(length, PageLength - at));
    }

    private void Swap(Page page, long number)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        var bytes = MemoryMarshal.AsBytes(page.Values.AsSpan());
        try
        {
            file ??= TemporaryFile.Create();
            if (page.IsDirty)
            {
                RandomAccess.Write(file, bytes, Offset(page.Number));
            }

            if (number * PageLength < Length)
            {
                RandomAccess.Read(file, bytes, Offset(number));
            }
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"A long log needs a temporary file in {Path.GetTempPath()}; TMPDIR chooses the folder. {exception.Message}",
                exception
            );
        }

        page.Number = number;
        page.IsDirty = false;
    }

    private sealed class Page
    {
        public double[] Values { get; } = new double[PageLength];

        public long Number { get; set; }

        public bool IsDirty { get; set; }
    }
}
