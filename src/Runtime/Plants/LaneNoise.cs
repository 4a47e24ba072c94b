using System.Runtime.CompilerServices;
using MalspiGen.Numerics;

namespace MalspiGen.Plants;

/// <summary>Draws noise in the order of the network's signals, and puts each number in its signal's slot.</summary>
internal sealed class LaneNoise(int[] slots)
{
    // Enough to hide the start of a draw, and few enough to stay in the first-level cache.
    private const int Batch = 1024;

    public GaussianSource Source { get; } = new(0);

    /// <summary>Fills a row for each step. Spare lanes are left as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Matrix rows, ReadOnlySpan<double> deviations, Workspace workspace)
    {
        using var scope = workspace.Scope();
        ReadOnlySpan<int> targets = slots;
        var buffer = workspace.Take(Batch);
        Span<double> drawn = [];
        long wanted = (long)rows.Rows * targets.Length;
        for (int step = 0; step < rows.Rows; step++)
        {
            ref double row = ref rows[step, 0];
            for (int first = 0, count; first < targets.Length; first += count)
            {
                if (drawn.IsEmpty)
                {
                    drawn = buffer[..(int)Math.Min(Batch, wanted)];
                    wanted -= drawn.Length;
                    Source.Fill(drawn);
                }

                count = Math.Min(drawn.Length, targets.Length - first);
                var normals = drawn[..count];
                var scales = deviations.Slice(first, count);
                var places = targets.Slice(first, count);
                for (int k = 0; k < normals.Length; k++)
                {
                    Unsafe.Add(ref row, (uint)places[k]) = scales[k] * normals[k];
                }

                drawn = drawn[count..];
            }
        }
    }
}
