using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Scaffolding.Declaring;
using MalspiGen.Experiments.Text;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromMatrices;

/// <summary>Whether a given gain means u = +K x or u = −K x.</summary>
internal enum GainSign
{
    Plus,
    Minus,
}

/// <summary>Drafts a scenario and its plant from whole matrices.</summary>
/// <param name="Path">The file of matrices.</param>
/// <param name="States">Each agent's states, or one number for all.</param>
/// <param name="Inputs">The same for inputs.</param>
/// <param name="AskSign">Called only if the file has a gain that is not zero.</param>
internal sealed record ModelScaffold(string Path, int[] States, int[] Inputs, Func<GainSign> AskSign)
{
    public const double UsualThreshold = 1e-3;

    // Up to this many states, exact costs take about a second.
    private const int MostScoredStates = 400;
    private const int MostStabilizedStates = 100;

    /// <summary>Null if the model is discrete already.</summary>
    public double? SampleTime { get; init; }

    public double? Threshold { get; init; }

    public Observation? Observe { get; init; }

    public Draft Draft(CancellationToken cancellation)
    {
        List<string> notes = [];
        var given = ModelReader.Read(Path, notes.Add);
        var (states, inputs) = AgentSizes.Resolve(given, States, Inputs);
        if (given.Gain.MaxAbs() > 0 && AskSign() == GainSign.Minus)
        {
            given = given with { Gain = -1 * given.Gain };
        }

        var couplings = new WeakCouplings(states, inputs);
        var solved = DescriptorForm.Solve(given);
        notes.AddRange(DoubtAboutTime(solved.A));
        var exact = SampleTime is { } period ? ZeroOrderHold.Discretize(solved, period, cancellation) : solved;
        var thinned = Thin(given, exact, couplings, notes);
        var model = thinned with { Noise = OwnNoise(given.Noise, states) };
        if (Distance(given.Noise, model.Noise) > 0)
        {
            notes.Add("W correlates the noise of different agents, which a plant cannot express. Each keeps only its own block.");
        }

        int[][] stateSets = couplings.StateSets(model);
        int[][] observed = new GainPattern(states, inputs, notes.Add).ObservationSets(model, Observe, stateSets);
        var shares = CostShare.Split(model.Cost, states.Above(inputs), cancellation);
        var network = new Blueprint(
            states.Sizes,
            inputs.Sizes,
            stateSets,
            observed,
            [.. shares.Select(share => share.Set)]
        ).ToNetwork();
        string source =
            $"The matrices in {System.IO.Path.GetFileName(Path)}"
            + (SampleTime is null ? "" : $", with a zero-order hold of {Figures.Exact(SampleTime)}");
        string text = new PlantText(model, network, shares).Write(source);

        // Reading it back shows now what would otherwise fail after a build.
        var plant = JsonInput.ReadText("The plant", text, root => PlantFile.Interpret(root, network, notes.Add));
        notes.AddRange(Costs(exact, model, plant));
        return new(network, source) { Plant = text, Notes = notes };
    }

    private static Matrix OwnNoise(Matrix noise, Partition states)
    {
        var own = new Matrix(noise.Rows, noise.Rows);
        for (int agent = 0; agent < states.Agents; agent++)
        {
            own.AddAt(states[agent], states[agent], noise.At(states[agent], states[agent]));
        }

        return own;
    }

    /// <summary>Relative, in the Frobenius norm.</summary>
    private static double Distance(Matrix exact, Matrix near)
    {
        var error = near.Clone();
        error.Add(exact, -1);
        return error.MaxAbs() == 0 ? 0 : Math.Sqrt(error.Dot(error) / exact.Dot(exact));
    }

    private static string Percent(double share) => Figures.Short(100 * share) + "%";

    private static IEnumerable<string> Costs(WholeModel exact, WholeModel written, Plant plant)
    {
        bool isChanged = Distance(exact.A, written.A) + Distance(exact.B, written.B) + Distance(exact.Noise, written.Noise) > 0;
        bool isScored = exact.States <= MostScoredStates;
        double before = isScored ? exact.CostOf(exact.Gain) : double.NaN;
        if (double.IsPositiveInfinity(before))
        {
            yield return exact.Gain.MaxAbs() > 0 && double.IsFinite(exact.CostOf(-1 * exact.Gain))
                ? "The gain does not stabilize the model with the sign given, but does with the other. Check --gain-sign."
                : "The model is not stable under its initial gain, so learning will first look for a stabilizing one. If the "
                    + "model is continuous, give --sample-time.";
        }

        if (!isChanged)
        {
            if (double.IsFinite(before))
            {
                yield return $"J of the initial gain is {Figures.Short(before)}, in the file and in the plant.";
            }

            yield break;
        }

        var gain = double.IsFinite(before) ? exact.Gain : FindStart(plant);
        if (gain is null)
        {
            yield return "The change in J was not computed: that takes a stabilizing gain K, and at most "
                + $"{MostScoredStates} states.";
            yield break;
        }

        string which = double.IsFinite(before) ? "the initial gain" : "a stabilizing gain";
        before = exact.CostOf(gain.Value);
        double after = written.CostOf(gain.Value);
        yield return $"J of {which} is {Figures.Short(before)} on the whole model and {Figures.Short(after)} on the plant, a "
            + $"change of {Percent((after / before) - 1)}.";
    }

    private static Matrix? FindStart(Plant plant)
    {
        var network = plant.Network;
        if (network.StateCount > MostStabilizedStates || ExactAnalysis.FindStart(plant, plant.InitialGain) is not { } start)
        {
            return null;
        }

        var whole = new Matrix(network.InputCount, network.StateCount);
        var inputs = new double[network.InputCount];
        for (int state = 0; state < network.StateCount; state++)
        {
            var unit = new double[network.StateCount];
            unit[state] = 1;
            start.Apply(unit, inputs);
            whole.SetColumn(state, inputs);
        }

        return whole;
    }

    /// <summary>The trace sums the eigenvalues. A stable continuous model's are negative, and a sampled one's positive.</summary>
    private IEnumerable<string> DoubtAboutTime(Matrix a)
    {
        double[] diagonal = [.. Enumerable.Range(0, a.Rows).Select(state => a[state, state])];
        if (SampleTime is null && diagonal.Sum() <= 0 && a.MaxAbs() > 0)
        {
            yield return "A is taken as discrete, but it looks continuous: its trace is not positive. If so, give --sample-time.";
        }
        else if (SampleTime is not null && diagonal.Min() > 0)
        {
            yield return "A is taken as continuous, but it looks discrete: its diagonal is positive. If so, omit --sample-time.";
        }
    }

    private WholeModel Thin(WholeModel given, WholeModel exact, WeakCouplings couplings, List<string> notes)
    {
        if (SampleTime is not null)
        {
            notes.Add("A and B were discretized with a zero-order hold. Q, R, N and W are taken as they are, for one step.");
        }
        else if (Threshold is null)
        {
            return exact;
        }

        double threshold = Threshold ?? UsualThreshold;
        var thinned = couplings.Drop(exact, threshold, kept: SampleTime is null ? null : couplings.StateSets(given));
        int before = GraphCover.EdgesOf(couplings.StateSets(exact)).Count();
        int after = GraphCover.EdgesOf(couplings.StateSets(thinned)).Count();
        notes.Add(
            $"The threshold {Figures.Exact(threshold)} dropped {before - after} of {before} couplings between agents. The error "
                + $"is {Percent(Distance(exact.A, thinned.A))} of A and {Percent(Distance(exact.B, thinned.B))} of B."
        );
        return thinned;
    }
}
