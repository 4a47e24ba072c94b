using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen.ModelBased.Safeguard;

/// <summary>
/// How far one of an agent's inputs may be off, with all others as they should be, before the loop is unstable.
/// </summary>
/// <param name="LowerGain">The factor that it may shrink to; 0 if it may be switched off.</param>
/// <param name="UpperGain">The factor that it may grow to, which may be infinite.</param>
/// <param name="Delay">The further delay that it may have, in steps, which may be infinite.</param>
/// <param name="Sensitivity">The peak sensitivity Ms, at the input or at a reading that has an integrator.</param>
/// <param name="Bandwidth">At such a reading, the frequency in radians a step up to which |S| is below 1 / √2.</param>
internal sealed record AgentMargins(double LowerGain, double UpperGain, double Delay, double Sensitivity, double Bandwidth)
{
    public static AgentMargins Unlimited { get; } = new(0, double.PositiveInfinity, double.PositiveInfinity, 1, Math.PI);
}

/// <summary>Loop-at-a-time margins and peak sensitivities, from the frequency response of the closed loop.</summary>
/// <remarks>
/// T(z) goes from a disturbance on an input to the command for it, and is the transform of an impulse response. A factor g on the
/// input puts a pole on the unit circle where g = 1 + 1/T. So gain margins lie where T is real, and delay margins where Re T =
/// −1/2. The sensitivity is S = 1 + T. At a reading, T goes from an error of its sensor to the reading itself.
/// </remarks>
internal static class Margins
{
    // Beyond this many, signals that are far apart share an impulse.
    private const int MostImpulses = 64;

    // The steps of a response that are transformed together, as one matrix product.
    private const int Stretch = 32;

    /// <summary>In radians a step, ascending from 0 to π.</summary>
    public static readonly double[] Frequencies =
    [
        .. Enumerable
            .Range(0, 161)
            .Select(k => Math.PI * k / 160)
            .Concat(Enumerable.Range(0, 95).Select(k => 0.3 * Math.Pow(0.92, k)))
            .Order(),
    ];

    // e^(−iω) at each frequency: the real parts, and then the imaginary parts.
    private static readonly double[] Turns = [.. Frequencies.Select(Math.Cos), .. Frequencies.Select(omega => -Math.Sin(omega))];

    private delegate T Summary<T>(ReadOnlySpan<double> real, ReadOnlySpan<double> imaginary);

    /// <summary>Each agent's narrowest margins over its inputs. The gain must stabilize the model.</summary>
    public static AgentMargins[] Of(LinearModel model, Gain gain, WorkerPool pool, KernelTables? kernels = null)
    {
        var margins = new AgentMargins[model.Network.AgentCount];
        Array.Fill(margins, AgentMargins.Unlimited);

        // A refusal often hands back a gain of zero. It closes no loop, and the open loop's responses are the slowest to fade.
        if (!model.Network.HasIntegrators && Vectors.MaxAbs(gain.Values) == 0)
        {
            return margins;
        }

        var found = Responses(model, gain, pool, kernels, FromResponse);
        foreach (var (cut, own) in found)
        {
            var counted = cut.IsInput
                ? own with { Bandwidth = Math.PI }
                : AgentMargins.Unlimited with { Sensitivity = own.Sensitivity, Bandwidth = own.Bandwidth };
            margins[cut.Agent] = Narrower(margins[cut.Agent], counted);
        }

        return margins;
    }

    /// <summary>|S| at each of the <see cref="Frequencies"/>, for each place where a loop can be cut.</summary>
    public static (LoopCut Cut, double[] Magnitudes)[] Sensitivities(LinearModel model, Gain gain, WorkerPool pool) =>
        Responses(model, gain, pool, null, Magnitudes);

    private static (LoopCut, T)[] Responses<T>(
        LinearModel model,
        Gain gain,
        WorkerPool pool,
        KernelTables? kernels,
        Summary<T> sum
    )
    {
        var network = model.Network;
        var loop = ResponseLoop.For(network, kernels ?? KernelTables.None);
        loop.Load(model, gain);
        var cuts = LoopCut.All(network);
        var results = new (LoopCut, T)[cuts.Length];
        int batches = (Math.Min(cuts.Length, MostImpulses) + ResponseLoop.Lanes - 1) / ResponseLoop.Lanes;
        pool.For(batches, (batch, workspace) =>
        {
            using var scope = workspace.Scope();
            int[] own = [.. Enumerable.Range(0, cuts.Length).Where(cut => cut % MostImpulses / ResponseLoop.Lanes == batch)];
            int[] entries =
                [.. own.Select(cut => (cuts[cut].Position(network) * ResponseLoop.Lanes) + (cut % ResponseLoop.Lanes))];
            var spectra = Transform(network, loop, entries, workspace);
            foreach (var (row, cut) in own.Index())
            {
                results[cut] = (cuts[cut], sum(spectra.Row(row)[..Frequencies.Length], spectra.Row(row)[Frequencies.Length..]));
            }
        });
        return results;
    }

    private static AgentMargins Narrower(AgentMargins first, AgentMargins second) =>
        new(
            Math.Max(first.LowerGain, second.LowerGain),
            Math.Min(first.UpperGain, second.UpperGain),
            Math.Min(first.Delay, second.Delay),
            Math.Max(first.Sensitivity, second.Sensitivity),
            Math.Min(first.Bandwidth, second.Bandwidth)
        );

    /// <summary>A row for each entry of z in its lane: the real parts of T at each frequency, and then the imaginary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix Transform(Network network, ResponseLoop loop, int[] entries, Workspace workspace)
    {
        var spectra = workspace.TakeZeros(entries.Length, Turns.Length);
        var pair = ResponseLoop.Take(2, loop.Size, workspace);
        var peaks = workspace.TakeZeros(loop.Size);
        var responses = workspace.Take(Stretch, entries.Length);
        var phasors = workspace.Take(Stretch + 1, Turns.Length);
        Turns.CopyTo(phasors.Row(0));
        Disturb(network, loop, entries, pair, workspace);
        int held = 0;
        for (int step = 1; step < ResponseLoop.MostSteps; step++)
        {
            var z = ResponseLoop.Row(pair, step % 2);
            if (step % 4 == 1 && ResponseLoop.HasFaded(ResponseLoop.EnergyLeft(z, peaks)))
            {
                break;
            }

            var response = responses.Row(held);
            for (int k = 0; k < entries.Length; k++)
            {
                response[k] = pair[step % 2, entries[k]];
            }

            Rotate(phasors.Row(held), phasors.Row(held + 1));
            loop.Advance(z, ResponseLoop.Row(pair, 1 - (step % 2)));
            if (++held == Stretch)
            {
                Products.TransposeMultiplyAdd(responses, phasors.RowRange(0, Stretch), spectra);
                phasors.Row(Stretch).CopyTo(phasors.Row(0));
                held = 0;
            }
        }

        Products.TransposeMultiplyAdd(responses.RowRange(0, held), phasors.RowRange(0, held), spectra);
        return spectra;
    }

    /// <summary>Multiplies each phasor by its turn.</summary>
    private static void Rotate(ReadOnlySpan<double> phasors, Span<double> rotated)
    {
        int count = Frequencies.Length;
        var real = rotated[..count];
        var imaginary = rotated[count..];
        Vectors.Multiply(phasors[count..], Turns.AsSpan(count), real);
        Vectors.Scale(real, -1);
        TensorPrimitives.MultiplyAddEstimate(phasors[..count], Turns.AsSpan(0, count), real, real);
        Vectors.Multiply(phasors, Turns.AsSpan(count), imaginary);
        TensorPrimitives.MultiplyAddEstimate(phasors[count..], Turns.AsSpan(0, count), imaginary, imaginary);
    }

    /// <summary>
    /// Writes z one step after an impulse on each entry. Only controllers see an error of a sensor, and only the system feels a
    /// disturbance on an input.
    /// </summary>
    private static void Disturb(Network network, ResponseLoop loop, int[] entries, Matrix pair, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int states = network.StateCount * ResponseLoop.Lanes;
        var seen = ResponseLoop.Take(1, loop.Size, workspace);
        pair.Clear();
        foreach (int entry in entries.Where(entry => entry < states))
        {
            pair[0, entry] = 1;
        }

        loop.Close(ResponseLoop.Row(pair, 0));
        loop.Advance(ResponseLoop.Row(pair, 0), ResponseLoop.Row(seen, 0));

        pair.Row(0)[..states].Clear();
        foreach (int entry in entries.Where(entry => entry >= states))
        {
            pair[0, entry] += 1;
        }

        var next = ResponseLoop.Row(pair, 1);
        loop.Advance(ResponseLoop.Row(pair, 0), next);
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            int first = network.StateOffset(agent) + network.Memory(agent).States;
            ResponseLoop.Row(seen, 0)[first..(network.StateOffset(agent) + network.Memory(agent).Size)].CopyTo(next[first..]);
        }

        loop.Close(next);
    }

    private static double[] Magnitudes(ReadOnlySpan<double> real, ReadOnlySpan<double> imaginary)
    {
        var magnitudes = new double[real.Length];
        for (int k = 0; k < magnitudes.Length; k++)
        {
            magnitudes[k] = double.Hypot(1 + real[k], imaginary[k]);
        }

        return magnitudes;
    }

    private static AgentMargins FromResponse(ReadOnlySpan<double> real, ReadOnlySpan<double> imaginary)
    {
        // T is real at both ends.
        double most = Math.Max(real[0], real[^1]);
        double least = Math.Min(real[0], real[^1]);
        double delay = double.PositiveInfinity;
        for (int k = 1; k < real.Length; k++)
        {
            if (k > 1 && k < real.Length - 1 && imaginary[k - 1] * imaginary[k] < 0)
            {
                double crossing = double.Lerp(real[k - 1], real[k], imaginary[k - 1] / (imaginary[k - 1] - imaginary[k]));
                most = Math.Max(most, crossing);
                least = Math.Min(least, crossing);
            }

            if ((real[k - 1] + 0.5) * (real[k] + 0.5) < 0)
            {
                double share = (real[k - 1] + 0.5) / (real[k - 1] - real[k]);
                var response = new System.Numerics.Complex(-0.5, double.Lerp(imaginary[k - 1], imaginary[k], share));
                double lag = ((2 * Math.PI) - (1 + (1 / response)).Phase) % (2 * Math.PI);
                delay = Math.Min(delay, lag / double.Lerp(Frequencies[k - 1], Frequencies[k], share));
            }
        }

        // An integrator makes T(1) = −1, up to the part of the response that was left out.
        const double Integrating = -1.001;
        double lower = least < Integrating ? 1 + (1 / least) : 0;
        double upper = most > 0 ? 1 + (1 / most) : double.PositiveInfinity;
        double[] magnitudes = Magnitudes(real, imaginary);
        int rejected = magnitudes.TakeWhile(magnitude => magnitude < Math.Sqrt(0.5)).Count();
        return new(lower, upper, delay, magnitudes.Max(), Frequencies[Math.Max(0, rejected - 1)]);
    }
}
