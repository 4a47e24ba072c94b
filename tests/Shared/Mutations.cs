using CsCheck;

namespace MalspiGen.Tests;

public static class Mutations
{
    private static readonly byte[][] Splinters =
    [
        .. new[]
        {
            "\"",
            ",",
            ";",
            "\n",
            "\r",
            "\0",
            "[",
            "]",
            "{",
            "}",
            "null",
            "[]",
            "NaN",
            "-",
            "1e999",
            "1e200",
            "99999999999",
            "\\ud800",
            "0",
            "7",
            "#",
            " ",
        }.Select(System.Text.Encoding.UTF8.GetBytes),
    ];

    /// <summary>A file with a few random cuts, copies, stray bytes and replaced values.</summary>
    public static Gen<byte[]> Of(byte[] clean) =>
        Gen.Int.Select(seed =>
        {
            var (random, bytes) = (new Random(seed), clean.ToList());
            for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
            {
                int at = random.Next(bytes.Count),
                    length = Math.Min(random.Next(1, 20), bytes.Count - at),
                    kind = random.Next(12);
                int value = bytes.FindIndex(at, letter => letter is (byte)',' or (byte)':' or (byte)'[') + 1;
                int end = bytes.FindIndex(value, letter => letter is (byte)',' or (byte)']' or (byte)'}' or (byte)'\n');
                var (start, removed, added) = kind switch
                {
                    0 => (at, bytes.Count - at, []),
                    1 => (at, length, []),
                    2 => (at, 0, [.. bytes.GetRange(at, length)]),
                    3 => (at, 1, [(byte)random.Next(256)]),
                    4 or 5 => (at, 0, Splinters[random.Next(Splinters.Length)]),
                    _ => (value, Math.Max(end - value, 0), Splinters[random.Next(10, Splinters.Length - 2)]),
                };
                bytes.RemoveRange(start, removed);
                bytes.InsertRange(start, added);
            }

            return bytes.ToArray();
        });
}
