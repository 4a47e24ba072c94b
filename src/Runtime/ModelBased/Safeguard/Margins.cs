using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Models;
using MalspiGen.Numerics;
using MalspiGen.Scheduling;

namespace MalspiGen.Safeguard;

/// <summary>
/// How far one of an agent's inputs may be off, with all others as they should be, before the loop is unstable.
/// </summary>
/// <param name="LowerGain">The factor that it may shrink to; 0 if it may be switched off.</param>
/// <param name="UpperGain">The factor that it may grow to, which may be infinite.</param>
/// <param name="Delay">The further delay that it may have, in steps, which may be infinite.</param>
internal sealed record AgentMargins(double LowerGain, double UpperGain, double Delay)
{
    public static AgentMargins Unlimited { get; } = new(0, double.PositiveInfinity, double.PositiveInfinity);
}

/// <summary>Loop-at-a-time gain and delay margins, from the frequency response of each input's closed loop.</summary>
/// <remarks>
/// T(z) goes from a disturbance on an input to the command for it, and is the transform of an impulse response. A factor g on the
/// input puts a pole on the unit circle where g = 1 + 1/T. So gain margins lie where T is real, and delay margins where Re T =
/// −1/2.
/// </remarks>
internal static class Margins
{
    // Beyond this many, inputs that are far apart share an impulse.
    private const int MostImpulses = 64;

    // The steps of a response that are transformed together, as one matrix product.
    private const int Stretch = 32;

    private static readonly double[] Frequencies =
    [
        .. Enumerable
            .Range(0, 161)
            .Select(k => Math.PI * k / 160)
            .Concat(Enumerable.Range(0, 95).Select(k => 0.3 * Math.Pow(0.92, k)))
            .Order(),
    ];

    // e^(−iω) at each frequency: the real parts, and then the imaginary parts.
    private static readonly double[] Turns = [.. Frequencies.Select(Math.Cos), .. Frequencies.Select(omega => -Math.Sin(omega))];

    /// <summary>Each agent's narrowest margins over its inputs. The gain must stabilize the model.</summary>
    public static AgentMargins[] Of(LinearModel model, Gain gain, WorkerPool pool, KernelTables? kernels = null)
    {
        var network = model.Network;
        var loop = ResponseLoop.For(network, kernels ?? KernelTables.None);
        loop.Load(model, gain);
        var byInput = new AgentMargins[network.InputCount];
        int batches = (Math.Min(network.InputCount, MostImpulses) + ResponseLoop.Lanes - 1) / ResponseLoop.Lanes;
        pool.For(batches, (batch, workspace) =>
        {
            using var scope = workspace.Scope();
            int[] inputs =
            [
                .. Enumerable.Range(0, byInput.Length).Where(input => input % MostImpulses / ResponseLoop.Lanes == batch),
            ];
            var spectra = Transform(network, loop, inputs, workspace);
            foreach (var (row, input) in inputs.Index())
            {
                byInput[input] = FromResponse(spectra.Row(row)[..Frequencies.Length], spectra.Row(row)[Frequencies.Length..]);
            }
        });
        return
        [
            .. Enumerable
                .Range(0, network.AgentCount)
                .Select(agent => byInput.AsSpan(network.InputOffset(agent), network.Inputs(agent)).ToArray())
                .Select(own => own.Aggregate(AgentMargins.Unlimited, Narrower)),
        ];
    }

    private static AgentMargins Narrower(AgentMargins first, AgentMargins second) =>
        new(
            Math.Max(first.LowerGain, second.LowerGain),
            Math.Min(first.UpperGain, second.UpperGain),
            Math.Min(first.Delay, second.Delay)
        );

    /// <summary>A row for each input: the real parts of T at each frequency, and then the imaginary parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix Transform(Network network, ResponseLoop loop, int[] inputs, Workspace workspace)
    {
        var spectra = workspace.TakeZeros(inputs.Length, Turns.Length);
        var pair = ResponseLoop.Take(2, loop.Size, workspace);
        var peaks = workspace.TakeZeros(loop.Size);
        var responses = workspace.Take(Stretch, inputs.Length);
        var phasors = workspace.Take(Stretch + 1, Turns.Length);
        Turns.CopyTo(phasors.Row(0));
        Disturb(network, loop, inputs, pair);
        int held = 0;
        for (int step = 1; step < ResponseLoop.MostSteps; step++)
        {
            var z = ResponseLoop.Row(pair, step % 2);
            if (step % 4 == 1 && ResponseLoop.HasFaded(ResponseLoop.EnergyLeft(z, peaks)))
            {
                break;
            }

            var commands = pair.Row(step % 2)[(network.StateCount * ResponseLoop.Lanes)..];
            var response = responses.Row(held);
            for (int k = 0; k < inputs.Length; k++)
            {
                response[k] = commands[(inputs[k] * ResponseLoop.Lanes) + (inputs[k] % ResponseLoop.Lanes)];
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
    /// Writes z one step after an impulse on each input. Controllers remember their commands, and not the disturbance.
    /// </summary>
    private static void Disturb(Network network, ResponseLoop loop, int[] inputs, Matrix pair)
    {
        pair.Clear();
        foreach (int input in inputs)
        {
            pair[0, ((network.StateCount + input) * ResponseLoop.Lanes) + (input % ResponseLoop.Lanes)] = 1;
        }

        var next = ResponseLoop.Row(pair, 1);
        loop.Advance(ResponseLoop.Row(pair, 0), next);
        for (int agent = 0; agent < network.AgentCount; agent++)
        {
            next[network.StateOffset(agent)..][network.Memory(agent).FirstPastInput..network.Memory(agent).FirstSum].Clear();
        }

        loop.Close(next);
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
        return new(least < Integrating ? 1 + (1 / least) : 0, most > 0 ? 1 + (1 / most) : double.PositiveInfinity, delay);
    }
}
