using MalspiGen.Experiments.Scaffolding.Declaring;
using MathNet.Numerics.Distributions;

namespace MalspiGen.Experiments.Scaffolding.FromLogs;

/// <summary>Finds which agents drive which, by tests of conditional Granger causality.</summary>
/// <remarks>Each test allows for every other signal, so neither feedback nor a driver in common makes an edge.</remarks>
internal sealed class DriverSearch
{
    /// <summary>The family-wise error rate: the chance of inventing any edge in the whole network.</summary>
    public const double Level = 0.01;

    // An edge that misses that level but passes this one is undecided.
    private const double WeakLevel = 0.2;

    // A further past value helps if leaving it out raises a state's prediction variance by more than this share.
    private const double RelevantShare = 0.05;

    // A signal that the others explain but for this share has no variation of its own.
    private const double CollinearShare = 1e-7;

    // A short log leaves every missing edge undecided, and beyond this many pairs they are not listed.
    private const int MostListedPairs = 400;

    private readonly LaggedCovariance covariance;
    private readonly Partition states;
    private readonly Partition signals;
    private readonly VarxFit[] fits;
    private readonly int[] orders;
    private readonly int pairs;
    private readonly int firstUndriven;
    private readonly SortedDictionary<(int From, int To), string> undecided = [];

    /// <param name="covariance">The log.</param>
    /// <param name="states">Each agent's states.</param>
    /// <param name="signals">Each agent's states and inputs.</param>
    /// <param name="firstUndriven">The agents from this one on are known to have no drivers.</param>
    /// <param name="cancellation">Stops the search.</param>
    public DriverSearch(
        LaggedCovariance covariance,
        Partition states,
        Partition signals,
        int firstUndriven,
        CancellationToken cancellation
    )
    {
        this.firstUndriven = firstUndriven;
        this.covariance = covariance;
        this.states = states;
        this.signals = signals;
        pairs = Math.Max(1, states.Agents * (states.Agents - 1));
        fits = new VarxFit[covariance.Depth + 1];
        for (int order = 0; order < fits.Length; order++)
        {
            cancellation.ThrowIfCancellationRequested();
            fits[order] = new(covariance, order);
        }

        orders = ChooseOrders();
        StateSets = CorrectForLongMemory(CorrectForSensorNoise(Select(PValues())));
    }

    public int[][] StateSets { get; }

    public IReadOnlyList<UndecidedEdge> Undecided =>
        [.. undecided.Select(edge => new UndecidedEdge(edge.Key.From, edge.Key.To, edge.Value))];

    /// <summary>The fewest past values that predict every state about as well as any number does.</summary>
    public int PastValues =>
        Agents.Max(agent =>
            Enumerable
                .Range(0, orders[agent] + 1)
                .First(order =>
                    states[agent].All(state => fits[order].Variances[state] <= (1 + RelevantShare) * Unexplained(agent, state))
                )
        );

    /// <summary>The share of a state's prediction variance at which an edge is found about one time in two.</summary>
    public double Resolution
    {
        get
        {
            int tested = (orders.Max() + 1) * signals.Sizes.Max();
            double critical = ChiSquared.InvCDF(tested, 1 - (Level / pairs / states.Sizes.Max()));
            return (critical - tested) / fits[orders.Max()].DegreesOfFreedom;
        }
    }

    private IEnumerable<int> Agents => Enumerable.Range(0, states.Agents);

    /// <summary>Agents whose states repeat other signals. They can be significant together though none is alone.</summary>
    private int[] Collinear => [.. Agents.Where(agent => states[agent].Any(IsCollinear))];

    /// <summary>The share of a state's variance that cannot be predicted one step ahead.</summary>
    public double Unexplained(int agent, int state) => fits[orders[agent]].Variances[state];

    /// <summary>Whether the other signals of the same moment fix this one, as they do an input under pure feedback.</summary>
    public bool IsCollinear(int signal) => fits[0].UnexplainedShare(signal) < CollinearShare;

    /// <summary>For each agent, the lowest order beyond which nobody's older values are significant.</summary>
    private int[] ChooseOrders()
    {
        var chosen = new int[states.Agents];
        int[][] groups =
        [
            .. Agents.Select(agent => signals[agent]).Append(signals.Of(Collinear)).Where(group => group.Length > 0),
        ];
        for (int lag = 1; lag <= covariance.Depth; lag++)
        {
            foreach (int[] group in groups)
            {
                double[] pValues = fits[^1].WaldTest(covariance.Lagged(group, lag, covariance.Depth), states);
                foreach (int to in Agents.Where(to => pValues[to] < Level / states.Agents / covariance.Depth))
                {
                    chosen[to] = lag;
                }
            }
        }

        return chosen;
    }

    private List<(int From, int To, double PValue)> PValues()
    {
        List<(int, int, double)> tests = [];
        foreach (var driven in Agents.Take(firstUndriven).GroupBy(agent => orders[agent]))
        {
            foreach (int from in Agents)
            {
                double[] pValues = fits[driven.Key].WaldTest(covariance.Lagged(signals[from], 0, driven.Key), states);
                tests.AddRange(driven.Where(to => to != from).Select(to => (from, to, pValues[to])));
            }
        }

        return tests;
    }

    /// <summary>Holm's step-down procedure.</summary>
    private int[][] Select(List<(int From, int To, double PValue)> tests)
    {
        var ranked = tests.OrderBy(test => test.PValue).ToList();
        int found = Passing(Level);
        var drivers = ranked[..found].ToLookup(test => test.To, test => test.From);
        int[][] sets = [.. Agents.Select(to => drivers[to].Append(to).Order().ToArray())];
        MarkCollinearDrivers(sets);
        ranked[found..Passing(WeakLevel)].ForEach(test => undecided.TryAdd((test.From, test.To), "the evidence is weak"));
        if (Resolution > RelevantShare && pairs <= MostListedPairs)
        {
            ranked[found..].ForEach(test => undecided.TryAdd((test.From, test.To), "the log is too short to rule it out"));
        }

        return sets;

        int Passing(double level) => ranked.TakeWhile((test, rank) => test.PValue < level / (ranked.Count - rank)).Count();
    }

    private void MarkCollinearDrivers(int[][] sets)
    {
        int[] collinear = Collinear;

        // Where many signals repeat others, the note that names them says all that a list of edges would.
        foreach (int to in Agents.Take(firstUndriven).Where(_ => collinear.Length * (collinear.Length - 1) <= MostListedPairs))
        {
            int[] suspects = [.. collinear.Except(sets[to])];
            int[] group = covariance.Lagged(signals.Of(suspects), 0, orders[to]);
            if (suspects.Length > 0 && (collinear.Contains(to) || fits[orders[to]].WaldTest(group, states)[to] < Level))
            {
                Array.ForEach(suspects, from => undecided.Add((from, to), "the driver's signals are collinear with others"));
            }
        }
    }

    /// <summary>
    /// A signal such as the weather remembers more than the lags reach, and what it drives holds some of that past. So into an
    /// agent that has no input and needs lags, drivers count only if together they explain a relevant share.
    /// </summary>
    private int[][] CorrectForLongMemory(int[][] sets)
    {
        foreach (int to in Agents.Where(agent => signals[agent].Length == states[agent].Length && orders[agent] > 0))
        {
            int[] drivers = [.. sets[to].Where(from => from != to)];
            if (drivers is [])
            {
                continue;
            }

            double[] shares = fits[orders[to]].ExplainedShares(covariance.Lagged(signals.Of(drivers), 0, orders[to]));
            if (states[to].All(state => shares[state] < RelevantShare))
            {
                Array.ForEach(drivers, from => undecided.TryAdd((from, to), "the agent's own distant past could explain it"));
                sets[to] = [to];
            }
        }

        return sets;
    }

    private int[][] CorrectForSensorNoise(int[][] sets)
    {
        int[] suspects = [.. Agents.Where(agent => orders[agent] > 0 && sets[agent].Length > 1)];
        if (suspects is [] || covariance.Depth < SensorNoiseTest.DepthNeeded)
        {
            return sets;
        }

        var test = new SensorNoiseTest(covariance, signals);
        double level = Level / suspects.Sum(agent => sets[agent].Length - 1);
        foreach (int to in suspects)
        {
            if (test.Test(states[to], sets[to]) is { } pValues)
            {
                int[] spurious = [.. sets[to].Where((from, k) => from != to && pValues[k] >= level)];
                Array.ForEach(spurious, from => undecided.Add((from, to), "sensor noise could explain it"));
                sets[to] = [.. sets[to].Except(spurious)];
            }
        }

        return sets;
    }
}
