using MalspiGen.Networks;
using MalspiGen.Numerics;

namespace MalspiGen.Control;

/// <summary>One agent's share of a <see cref="Controller"/>. The exports spell out this arithmetic, in this order.</summary>
internal sealed class AgentController
{
    /// <summary>For how many steps a command is held while a reading is not finite, before it falls back to the trim.</summary>
    public const int HoldSteps = 5;

    /// <summary>What is left, after each step, of the offset that makes a reset bumpless.</summary>
    public const double OffsetDecay = 0.9;

    private readonly OperatingPoint point;

    // What the columns of K_i multiply: the errors, their past values, the past inputs and the sums.
    private readonly double[] values;
    private readonly double[] held;
    private readonly double[] offsets;
    private readonly double[] excess;
    private readonly double[] applied;
    private readonly double[] sumsBefore;
    private int missed;

    public AgentController(Gain gain, int agent, OperatingPoint point)
    {
        var network = gain.Network;
        this.point = point;
        K = gain[agent];
        Observed = network.StateIndices(network.ObservationSet(agent));
        FirstInput = network.InputOffset(agent);
        Memory = new(Observed.Length, K.Length, network.PastStates(agent), network.PastInputs(agent), network.Integrators(agent))
        {
            FirstSummed = Array.IndexOf(Observed, network.StateOffset(agent)),
        };
        SumsForOffset = network.Integrators(agent) > 0 ? InvertSumColumns(network.Integrators(agent)) : [];
        values = new double[network.ObservedCount(agent)];
        held = new double[K.Length];
        offsets = new double[K.Length];
        excess = new double[K.Length];
        applied = new double[K.Length];
        sumsBefore = new double[Memory.Sums];
        Reset();
    }

    public double[][] K { get; }

    /// <summary>The positions of the observed states among the network's.</summary>
    public int[] Observed { get; }

    /// <summary>What the columns of K_i multiply.</summary>
    public MemoryLayout Memory { get; }

    /// <summary>Where the agent's own states start among the observed ones.</summary>
    public int FirstOwn => Memory.FirstSummed;

    /// <summary>Where the agent's inputs start among the network's.</summary>
    public int FirstInput { get; }

    /// <summary>The first column of K_i for past inputs.</summary>
    public int FirstPastInput => Memory.FirstPastInput;

    /// <summary>The first column of K_i for summed errors.</summary>
    public int FirstSum => Memory.FirstSum;

    /// <summary>The pseudo-inverse of K_i's columns for the sums: a row for each sum, and a column for each input.</summary>
    public double[][] SumsForOffset { get; }

    /// <summary>Conditional integration: whether summing an error would push an input further past its limit.</summary>
    /// <param name="excess">The input before clipping, less the input after.</param>
    /// <param name="gain">The input's gain on the sum.</param>
    /// <param name="error">What would be added to the sum.</param>
    public static bool WindsUp(double excess, double gain, double error) => excess * gain * error > 0;

    public void Reset()
    {
        Array.Clear(values);
        Array.Clear(offsets);
        point.Trims.AsSpan(FirstInput, K.Length).CopyTo(held);
        missed = 0;
    }

    public void Reset(ReadOnlySpan<double> readings, ReadOnlySpan<double> commands)
    {
        Reset();
        if (!TryRead(readings) || !double.IsFinite(Vectors.MaxAbs(commands.Slice(FirstInput, K.Length))))
        {
            return;
        }

        for (int input = 0; input < K.Length; input++)
        {
            held[input] = point.Clip(FirstInput + input, commands[FirstInput + input]);
        }

        // The past is taken to have been like the present.
        for (int column = Observed.Length; column < FirstPastInput; column++)
        {
            values[column] = values[column - Observed.Length];
        }

        for (int column = FirstPastInput; column < FirstSum; column++)
        {
            values[column] = Applied((column - FirstPastInput) % K.Length);
        }

        // The sums take up as much of the difference as they can, and an offset that fades takes the rest.
        MatchHeldCommands();
        for (int sum = 0; sum < SumsForOffset.Length; sum++)
        {
            values[FirstSum + sum] = Dot(SumsForOffset[sum], offsets);
        }

        MatchHeldCommands();
    }

    public bool Step(ReadOnlySpan<double> readings, Span<double> commands)
    {
        bool isSound = TryRead(readings);
        if (isSound)
        {
            Command();
            Remember();
            missed = 0;
        }
        else if (missed < HoldSteps)
        {
            missed++;
        }
        else
        {
            point.Trims.AsSpan(FirstInput, K.Length).CopyTo(held);
        }

        held.CopyTo(commands[FirstInput..]);
        return isSound;
    }

    // One term after another and never fused, so that an export can match it to the last bit.
    private static double Dot(double[] row, double[] vector)
    {
        double sum = 0;
        for (int column = 0; column < row.Length; column++)
        {
            sum += row[column] * vector[column];
        }

        return sum;
    }

    private double[][] InvertSumColumns(int sums)
    {
        var columns = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(K.Length, sums, (i, j) => K[i][FirstSum + j]);

        // A gain on the sums can be too small to invert. The offset then takes the whole difference.
        return columns.PseudoInverse().Map(entry => double.IsFinite(entry) ? entry : 0).ToRowArrays();
    }

    private double Applied(int input) => held[input] - point.Trims[FirstInput + input];

    private bool TryRead(ReadOnlySpan<double> readings)
    {
        foreach (int state in Observed)
        {
            if (!(Math.Abs(readings[state]) < Controller.LargestReading))
            {
                return false;
            }
        }

        for (int k = 0; k < Observed.Length; k++)
        {
            values[k] = readings[Observed[k]] - point.Targets[Observed[k]];
        }

        return true;
    }

    private void MatchHeldCommands()
    {
        for (int input = 0; input < K.Length; input++)
        {
            offsets[input] = Applied(input) - Dot(K[input], values);
        }
    }

    private void Command()
    {
        for (int input = 0; input < K.Length; input++)
        {
            double wanted = point.Trims[FirstInput + input] + Dot(K[input], values) + offsets[input];
            held[input] = point.Clip(FirstInput + input, wanted);
            applied[input] = Applied(input);
            excess[input] = wanted - held[input];
            offsets[input] *= OffsetDecay;
        }
    }

    private void Remember()
    {
        values.AsSpan(FirstSum).CopyTo(sumsBefore);
        Memory.Advance(values, applied);
        for (int column = FirstSum; column < values.Length; column++)
        {
            bool windsUp = false;
            for (int input = 0; input < K.Length; input++)
            {
                windsUp |= WindsUp(excess[input], K[input][column], values[Memory.SourceOf(column)]);
            }

            values[column] = windsUp ? sumsBefore[column - FirstSum] : values[column];
        }
    }
}
