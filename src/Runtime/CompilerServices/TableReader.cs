using System.Buffers.Text;
using System.Runtime.InteropServices;

namespace MalspiGen.CompilerServices;

/// <summary>Parses the lines that the generator writes, and expands their patterns into a table for each kind of set.</summary>
/// <remarks>
/// A line is "agent 2k+1 for k = 0..49 (3 states, 2 inputs, 1 integrator): state {0, 2k..2k+2}, observation {...}, ...".
/// A lone agent has no k. Libraries hold this text, so whatever a released generator wrote must stay readable.
/// </remarks>
internal ref struct TableReader
{
    private static readonly byte[][] SizeNames =
    [
        [.. " state"u8],
        [.. " input"u8],
        [.. " past state"u8],
        [.. " past input"u8],
        [.. " integrator"u8],
    ];

    private static readonly byte[][] SetNames =
    [
        [.. "): state {"u8],
        [.. ", observation {"u8],
        [.. ", cost {"u8],
        [.. ", value {"u8],
        [.. ", gradient {"u8],
        [.. ", direct {"u8],
    ];

    private readonly int[][] sizes;

    // For each agent, its k, and the position in setStarts of the first set of its line.
    private readonly (int K, int FirstSet)[] places;
    private readonly List<(Affine First, Affine Last)> ranges = [];
    private readonly List<int> setStarts = [0];
    private ReadOnlySpan<byte> rest;

    private TableReader(int agents, ReadOnlySpan<byte> text)
    {
        sizes = Array.ConvertAll(SizeNames, _ => new int[agents]);
        places = new (int, int)[agents];
        rest = text;
    }

    public static ScenarioTables Read(int agents, int? hops, bool isApproximate, ReadOnlySpan<byte> text)
    {
        var reader = new TableReader(agents, text);
        while (!reader.rest.IsEmpty)
        {
            reader.ReadLine();
        }

        // Every agent has a state, so one with none had no line.
        Require(!reader.sizes[0].Contains(0));
        return new()
        {
            States = reader.sizes[0],
            Inputs = reader.sizes[1],
            PastStates = reader.sizes[2],
            PastInputs = reader.sizes[3],
            Integrators = reader.sizes[4],
            StateSets = reader.Expand(0),
            ObservationSets = reader.Expand(1),
            CostSets = reader.Expand(2),
            ValueSets = reader.Expand(3),
            GradientSets = reader.Expand(4),
            DirectSets = reader.Expand(5),
            Hops = hops,
            IsApproximate = isApproximate,
        };
    }

    private static void Require(bool isWellFormed)
    {
        if (!isWellFormed)
        {
            throw new InvalidInputException(
                "A scenario's generated tables cannot be read. Rebuild it with the release of MalspiGen that this program uses."
            );
        }
    }

    private void ReadLine()
    {
        Require(Take("agent "u8));
        var agent = ReadAffine();
        var (firstK, lastK) = Take(" for k = "u8) ? ReadRange() : default;
        Span<int> counts = stackalloc int[SizeNames.Length];
        ReadSizes(counts);
        int firstSet = setStarts.Count - 1;
        foreach (byte[] name in SetNames)
        {
            ReadSet(name);
        }

        rest = rest.TrimStart("\r\n"u8);
        for (int k = (int)firstK.Offset; k <= lastK.Offset; k++)
        {
            int index = agent.At(k);
            Require((uint)index < places.Length);
            places[index] = (k, firstSet);
            for (int kind = 0; kind < counts.Length; kind++)
            {
                sizes[kind][index] = counts[kind];
            }
        }
    }

    private void ReadSizes(scoped Span<int> counts)
    {
        Require(Take(" ("u8));
        int kind = 0;
        do
        {
            int count = ReadAffine().At(0);
            while (!Take(SizeNames[kind]))
            {
                kind++;
                Require(kind < SizeNames.Length);
            }

            counts[kind] = count;
            Take("s"u8);
        } while (Take(", "u8));
    }

    private void ReadSet(ReadOnlySpan<byte> name)
    {
        Require(Take(name));
        do
        {
            ranges.Add(ReadRange());
        } while (Take(", "u8));

        Require(Take("}"u8));
        setStarts.Add(ranges.Count);
    }

    private (Affine First, Affine Last) ReadRange()
    {
        var first = ReadAffine();
        return (first, Take(".."u8) ? ReadAffine() : first);
    }

    private Affine ReadAffine()
    {
        long? number = TakeNumber();
        long sign = number is null && Take("-"u8) ? -1 : 1;
        if (Take("k"u8))
        {
            return new(number ?? sign, TakeNumber() ?? 0);
        }

        Require(number is not null);
        return new(0, number.GetValueOrDefault());
    }

    private long? TakeNumber()
    {
        bool isNumber = Utf8Parser.TryParse(rest, out long number, out int length);
        rest = rest[length..];
        return isNumber ? number : null;
    }

    private bool Take(scoped ReadOnlySpan<byte> token)
    {
        bool isNext = rest.StartsWith(token);
        if (isNext)
        {
            rest = rest[token.Length..];
        }

        return isNext;
    }

    private readonly int[] Expand(int kind)
    {
        int length = places.Length;
        foreach (var (k, firstSet) in places)
        {
            foreach (var (first, last) in RangesOf(firstSet + kind))
            {
                Require(first.At(k) >= 0 && first.At(k) <= last.At(k) && last.At(k) < places.Length);
                length += last.At(k) - first.At(k) + 1;
            }
        }

        var table = new int[length];
        int end = 0;
        foreach (var (k, firstSet) in places)
        {
            int start = end++;
            foreach (var (first, last) in RangesOf(firstSet + kind))
            {
                for (int member = first.At(k); member <= last.At(k); member++)
                {
                    table[end++] = member;
                }
            }

            table[start] = end - start - 1;
        }

        return table;
    }

    private readonly ReadOnlySpan<(Affine First, Affine Last)> RangesOf(int set) =>
        CollectionsMarshal.AsSpan(ranges)[setStarts[set]..setStarts[set + 1]];

    private readonly record struct Affine(long Slope, long Offset)
    {
        public int At(int k) => (int)((Slope * k) + Offset);
    }
}
