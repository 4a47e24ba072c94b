namespace MalspiGen.Tests;

/// <summary>A small network with the troubles of a real rig, and a way to learn on it, all drawn from one seed.</summary>
public sealed class RandomRig
{
    private readonly Random random;
    private readonly int seed;
    private readonly int[] delays;
    private readonly bool[] hasLag;
    private readonly bool[] hasWeather;
    private readonly bool hasSensorNoise;

    public RandomRig(int seed)
    {
        this.seed = seed;
        random = new(seed);
        int count = random.Next(1, 5);
        int memory = Chance(0.25) ? random.Next(1, 3) : 0;
        AgentSpec[] agents = [.. Enumerable.Range(0, count).Select(agent => Spec(agent, count, memory))];
        Scenario = new TestScenario(agents, hops: Chance(0.5) ? 1 : null);
        delays = [.. agents.Select(_ => Chance(0.3) ? random.Next(1, 5) : 0)];
        hasLag = [.. delays.Select(delay => delay == 0 && Chance(0.3))];
        hasWeather = [.. agents.Select(_ => Chance(0.3))];
        hasSensorNoise = Chance(0.4);
        Plant = new(Scenario.Network, [.. agents.Select((_, agent) => Hidden(agent))], Define);
        Exploration = Math.Pow(10, Between(-1.7, 1));
        Limit = Chance(0.25) ? Exploration * Between(1, 4) : null;
        Recipe = Chance(0.5) ? Recipe.Identified : Recipe.Pooled;
        bool isStable = double.IsFinite(ExactAnalysis.Cost(Plant, Plant.InitialGain));
        LogRows = isStable && Chance(0.5) ? (int)Math.Pow(10, Between(2, 4)) : null;
    }

    public Scenario Scenario { get; }

    public Plant Plant { get; }

    public Recipe Recipe { get; }

    public double Exploration { get; }

    /// <summary>Where every input saturates, if it does.</summary>
    public double? Limit { get; }

    /// <summary>The length of the log to learn from; null to learn on the rig itself.</summary>
    public int? LogRows { get; }

    public Signals? Signals =>
        Limit is not { } limit
            ? null
            : new([
                .. Enumerable
                    .Range(0, Scenario.Network.AgentCount)
                    .Select(agent => new AgentSignals(
                        [
                            .. Enumerable
                                .Range(0, Scenario.Network.States(agent))
                                .Select(k => new StateSignal($"x{agent}_{k}") { Target = 0 }),
                        ],
                        [
                            new($"u{agent}_0")
                            {
                                Min = -limit,
                                Max = limit,
                                Trim = 0,
                            },
                        ]
                    )),
            ]);

    /// <summary>Null for a run on the rig itself.</summary>
    public List<Transition>? Record() =>
        LogRows is { } rows ? Recordings.Record(Scenario, Plant, rows, Exploration, seed, Limit ?? double.MaxValue) : null;

    public Trial Learn()
    {
        var settings = new LearningSettings
        {
            Recipe = Recipe,
            Exploration = Exploration,
            Signals = Signals,
            Seed = seed,
            Threads = 1,
        };
        if (Record() is { } log)
        {
            var learned = Malspi.LearnFromLog(Scenario, log, settings with { Iterations = 200 });
            return Score(learned.Gain, learned.Outcome, learned.Notes);
        }

        var live = Malspi.LearnOnPlant(Scenario, Plant, settings with { Samples = seed % 2 == 0 ? 500 : 100 });
        return Score(live.Gain, live.Outcome, live.Notes);
    }

    public Trial Score(Gain gain, LearningOutcome outcome, IReadOnlyList<string> notes) =>
        Trial.Of(RatioOf(gain), gain, Plant.InitialGain, outcome, notes);

    /// <summary>
    /// Against the better of the optima that descent finds on the true plant, from the gain and from the start.
    /// </summary>
    private double RatioOf(Gain gain)
    {
        double cost = ExactAnalysis.Cost(Plant, gain);
        var starts = new[] { gain, Plant.InitialGain }.Select(start => ExactAnalysis.FindStart(Plant, start)).OfType<Gain>();
        return double.IsFinite(cost)
            ? cost / starts.Min(start => ExactAnalysis.Cost(Plant, ExactAnalysis.StructuredOptimum(Plant, start)))
            : cost;
    }

    private bool Chance(double probability) => random.NextDouble() < probability;

    private double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

    private AgentSpec Spec(int agent, int count, int memory)
    {
        int[] near =
        [
            .. Enumerable.Range(0, count).Where(other => other == agent || (Math.Abs(other - agent) == 1 && Chance(0.7))),
        ];
        return new(random.Next(1, 3), 1, near, Chance(0.3) ? near : [agent], [agent])
        {
            PastStates = memory,
            PastInputs = memory,
        };
    }

    private int Hidden(int agent) => delays[agent] + (hasLag[agent] ? 1 : 0) + (hasWeather[agent] ? 1 : 0);

    /// <summary>
    /// The input passes through the delays or the lag, which are the first hidden states. The weather is the last.
    /// </summary>
    private void Define(AgentModel agent)
    {
        var network = Scenario.Network;
        int index = agent.Index;
        int states = network.States(index);
        int whole = states + Hidden(index);
        double[][] a = Zeros(whole, whole);
        double[][] b = Zeros(whole, 1);
        double radius = Chance(0.15) ? Between(1, 1.1) : Between(0.5, 0.98);
        var (sine, cosine) = Math.SinCos(states == 2 ? Between(0, 1) : 0);
        a[0][0] = a[states - 1][states - 1] = radius * cosine;
        if (states == 2)
        {
            a[0][1] = radius * sine;
            a[1][0] = -radius * sine;
        }

        int path = delays[index] + (hasLag[index] ? 1 : 0);
        for (int state = 0; state < states; state++)
        {
            (path > 0 ? ref a[state][states] : ref b[state][0]) = Between(0.2, 1) * (Chance(0.5) ? 1 : -1);
            agent.S[state][state] = Math.Pow(10, Between(-0.5, 0.5));
        }

        for (int stage = states; stage < states + path; stage++)
        {
            a[stage][stage] = hasLag[index] ? Between(0.4, 0.9) : 0;
            (stage + 1 < states + path ? ref a[stage][stage + 1] : ref b[stage][0]) = 1 - a[stage][stage];
        }

        agent.StateNoise = [.. Enumerable.Range(0, whole).Select(state => state < states ? Between(0.3, 1) : 0)];
        if (hasWeather[index])
        {
            a[0][whole - 1] = 1;
            a[whole - 1][whole - 1] = Between(0.7, 0.97);
            agent.StateNoise[^1] = Between(0.1, 0.5);
        }

        agent.SetDynamics(index, a, b);
        foreach (int other in network.StateSet(index).Where(other => other != index))
        {
            double[][] coupling = Zeros(whole, network.States(other) + Hidden(other));
            coupling[0][0] = Between(-0.15, 0.15);
            agent.SetDynamics(other, coupling);
        }

        agent.R[0][0] = Math.Pow(10, Between(-2, 0.5));
        agent.SensorNoise = hasSensorNoise ? [.. Enumerable.Range(0, states).Select(_ => Between(0.2, 2))] : null;

        static double[][] Zeros(int rows, int columns) => [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];
    }
}
