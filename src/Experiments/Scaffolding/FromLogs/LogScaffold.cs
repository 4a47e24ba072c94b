using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Logs;
using MalspiGen.Experiments.Scaffolding.Declaring;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Scaffolding.FromLogs;

/// <summary>Drafts a scenario and its signals from logs.</summary>
/// <param name="Paths">The logs.</param>
/// <param name="Groups">Each agent's "STATES:INPUTS"; none for columns named like x0_0.</param>
internal sealed record LogScaffold(string[] Paths, string[] Groups)
{
    private const int MostSignals = 1000;
    private const int MostTransitions = 200_000;
    private const int Listed = 8;

    // A cost with more of its variance unexplained gets a note.
    private const double PoorFit = 0.01;

    // With an integrator, one past error and one past input make a PID controller with a filter.
    private const int PastValuesOfLoop = 1;

    /// <summary>The columns of measured signals that no input moves. Each becomes an agent after the others.</summary>
    public string[] Disturbances { get; init; } = [];

    public double? SampleTime { get; init; }

    /// <summary>Null to find the time column, and empty to take none.</summary>
    public string? Time { get; init; }

    /// <summary>Null to choose them.</summary>
    public int? Integrators { get; init; }

    public Observation Observe { get; init; }

    public Draft Draft(CancellationToken cancellation)
    {
        LogInput.RequireReadable(Paths);

        // The headers are read before the rows, since they say what the columns are.
        LogInput[] sources = [.. Paths.Select(path => new LogInput(path, keepsPipe: true))];
        try
        {
            return Draft(sources, cancellation);
        }
        finally
        {
            Array.ForEach(sources, source => source.Dispose());
        }
    }

    private Draft Draft(LogInput[] sources, CancellationToken cancellation)
    {
        List<string> notes = [];
        var named = Groups is []
            ? sources[0].Open(AgentColumns.FromStandardNames).Header
            : [.. Groups.Select(AgentColumns.Parse)];
        AgentColumns[] agents =
            [.. named, .. Disturbances.Select((column, k) => AgentColumns.Measured(column, named.Length + k))];
        var layout = Layout(sources, agents, notes);
        using var logs = new LogSet(sources, layout, cancellation);
        notes.AddRange(logs.Notes);
        var transitions = logs.Transitions.Take(MostTransitions);
        var states = Partition.OfSizes(agents.Select(agent => agent.States.Length));
        var inputs = Partition.OfSizes(agents.Select(agent => agent.Inputs.Length));
        var signals = states.Above(inputs);
        var statistics = new LogStatistics(transitions, layout.States.Count + layout.Inputs.Count);
        RequireVariation(statistics, layout.Signals());
        var covariance = new LaggedCovariance(transitions, statistics, layout.States.Count);
        var search = new DriverSearch(covariance, states, signals, firstUndriven: named.Length, cancellation);
        notes.AddRange(Findings(search, statistics, layout.Signals(), agents.Length));

        int[][] costSets =
            layout.CostCount > 0
                ? CostSets(new(transitions, statistics, signals), agents.Length, notes, cancellation)
                : [.. agents.Select((_, agent) => new[] { agent })];
        bool hasCosts = layout.CostCount > 0;
        int[] disturbances = [.. Enumerable.Range(0, agents.Length).Where(agent => agent >= named.Length || IsUnmoved(agent))];
        notes.AddRange(Unfelt(search, agents, named.Length));
        int[] integrators = ChooseIntegrators(agents, disturbances, hasCosts);
        bool isLoopTuning = !hasCosts && integrators.Sum() > 0;
        var network = new Blueprint(
            states.Sizes,
            inputs.Sizes,
            search.StateSets,
            ObservationSets(search.StateSets, inputs.Sizes, firstDisturbance: named.Length),
            costSets
        )
        {
            PastValues = isLoopTuning ? PastValuesOfLoop : search.PastValues,
            Integrators = integrators,
        }.ToNetwork();

        string first = Paths[0] == LogInput.StandardInput ? "on standard input" : Path.GetFileName(Paths[0]);
        string source = $"The log {first}{(Paths.Length > 1 ? $" and {Paths.Length - 1} more" : "")}";
        var writer = new SignalsText(layout, logs.Files[0], statistics, search)
        {
            Integrators = integrators,
            Disturbances = disturbances,
            Period = logs.SampleTime ?? 1,
        };
        string text = writer.Write(source, states, signals);
        JsonInput.ReadText("The signals", text, root => SignalsFile.Checked(root, network));
        notes.Add(
            $"Targets are {(writer.IsAboutZero ? "0" : "the log's means")}, and limits are its ranges. "
                + (hasCosts ? "Costs come from its cost columns." : "Tolerances come from its standard deviations.")
                + " Put your own in the signals file."
        );
        return new(network, source)
        {
            Signals = text,
            Undecided = search.Undecided,
            Notes = notes,
        };

        bool IsUnmoved(int agent) => !hasCosts && agents[agent].Inputs is [] && search.StateSets[agent] is [_];
    }

    private static string List(IEnumerable<string> items) =>
        string.Join(", ", items.Take(Listed)) + (items.Count() > Listed ? $" and {items.Count() - Listed} more" : "");

    private static string Label(LogColumn column) =>
        column.Number is { } number ? $"column {number}" : $"'{UserText.Excerpt(column.Name)}'";

    private static void RequireVariation(LogStatistics statistics, LogColumn[] columns)
    {
        int needed = (2 * statistics.Means.Length) + 10;
        if (statistics.Count < needed)
        {
            throw new InvalidInputException(
                $"The log has {statistics.Count} transition(s), but testing {statistics.Means.Length} signals takes at least "
                    + $"{needed}, and many more to find weak edges."
            );
        }

        for (int signal = 0; signal < statistics.Means.Length; signal++)
        {
            if (statistics.Least[signal] == statistics.Greatest[signal])
            {
                throw new InvalidInputException(
                    $"{Label(columns[signal])} never changes in the log, so nothing can be learned about it. Log a test that "
                        + "moves it, or leave it out of --agent."
                );
            }

            if (statistics.Deviation(signal) is not (> 1e-25 and < 1e25))
            {
                throw new InvalidInputException(
                    $"{Label(columns[signal])} must vary by between 1e-25 and 1e25. Use other units."
                );
            }
        }
    }

    private static IEnumerable<string> Findings(DriverSearch search, LogStatistics statistics, LogColumn[] columns, int agents)
    {
        if (statistics.Count == MostTransitions)
        {
            yield return $"Only the first {MostTransitions} transitions were tested.";
        }

        if (agents > 1)
        {
            yield return $"Edges were tested on {statistics.Count} transitions, with a {100 * DriverSearch.Level}% chance of "
                + $"inventing any. One that explains under about {Figures.Short(Math.Round(100 * search.Resolution, 2))}% of a "
                + "state's prediction variance is too weak to detect.";
        }

        foreach (var edges in search.Undecided.GroupBy(edge => edge.Reason))
        {
            yield return $"The data cannot decide {List(edges.Select(edge => $"{edge.From} → {edge.To}"))}: {edges.Key}. "
                + "Such edges are left out; add any that you know to be real.";
        }

        if (Enumerable.Range(0, statistics.Means.Length).Where(search.IsCollinear).ToList() is [_, ..] collinear)
        {
            yield return $"Other signals determine {List(collinear.Select(signal => Label(columns[signal])))}, so the "
                + "data cannot decide what each of them does. Add exploration noise to the inputs, and leave out any "
                + "column that repeats another.";
        }
    }

    private static IEnumerable<string> Unfelt(DriverSearch search, AgentColumns[] agents, int firstDisturbance) =>
        from agent in Enumerable.Range(firstDisturbance, agents.Length - firstDisturbance)
        where search.StateSets.Count(set => set.Contains(agent)) == 1
        select $"The log does not show that {Label(agents[agent].States[0])} drives any agent, so none feeds it forward.";

    private static int[][] CostSets(CostSetSearch search, int agents, List<string> notes, CancellationToken cancellation)
    {
        var sets = new int[agents][];
        List<string> poor = [];
        for (int agent = 0; agent < agents; agent++)
        {
            cancellation.ThrowIfCancellationRequested();
            (sets[agent], double unexplained) = search.Find(agent);
            if (!(unexplained <= PoorFit))
            {
                poor.Add($"c{agent}");
            }
        }

        if (poor.Count > 0)
        {
            notes.Add($"No quadratic form that was tried fits {List(poor)} closely, so check those cost sets.");
        }

        return sets;
    }

    /// <summary>The agents' columns, and the cost columns if every log has one for each agent.</summary>
    private LogLayout Layout(LogInput[] sources, AgentColumns[] agents, List<string> notes)
    {
        var layout = new LogLayout(
            [.. agents.SelectMany(agent => agent.States)],
            [.. agents.SelectMany(agent => agent.Inputs)],
            0
        )
        {
            SampleTime = SampleTime,
            Time = Time is null ? null : AgentColumns.Column(Time, "time"),
        };
        var columns = layout.Signals();
        if (columns.Length > MostSignals)
        {
            throw new InvalidInputException($"There are {columns.Length} states and inputs, but the limit is {MostSignals}.");
        }

        if (layout.Inputs.Count == 0)
        {
            throw new InvalidInputException("No agent has an input, so there is nothing to control. Name inputs with --agent.");
        }

        if (columns.GroupBy(column => column.Name).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InvalidInputException(
                $"{(Disturbances is [] ? "--agent names" : "--agent and --disturbance name")} {Label(twice.First())} twice. "
                    + "Each column belongs to one agent."
            );
        }

        // One more than needed shows whether the costs are those of some other grouping.
        var wanted = (layout with { CostCount = agents.Length + 1 }).Signals();
        bool[][] present =
        [
            .. from source in sources
            let names = source.Open(text => HeaderSearch.Find(text, layout)).Header.Names
            select ColumnNames.Match(wanted, names)[columns.Length..].Select(place => place != ColumnNames.Missing).ToArray(),
        ];
        if (present.All(costs => !costs[^1] && !costs.SkipLast(1).Contains(false)))
        {
            return layout with { CostCount = agents.Length };
        }

        if (present.Any(costs => costs.Contains(true)))
        {
            notes.Add($"The cost columns are not used, since that takes exactly c0 to c{agents.Length - 1} in every log.");
        }

        return layout;
    }

    /// <summary>An agent also observes the named disturbances that drive it, and so feeds them forward.</summary>
    private int[][] ObservationSets(int[][] stateSets, int[] inputs, int firstDisturbance) =>
        [
            .. from set in Observe.Sets(stateSets, inputs).Index()
            let felt = stateSets[set.Index].Where(driver => driver >= firstDisturbance && inputs[set.Index] > 0)
            select set.Item.Union(felt).Order().ToArray(),
        ];

    /// <summary>Unless told, only where each state can be held on its target: with as many inputs of its own as states.</summary>
    private int[] ChooseIntegrators(AgentColumns[] agents, int[] disturbances, bool hasCosts)
    {
        bool holds = !hasCosts && Enumerable.Range(0, agents.Length).Except(disturbances).All(CanHold);
        int count = Integrators ?? (holds ? int.MaxValue : 0);
        return [.. agents.Select(agent => Math.Min(count, Math.Min(agent.States.Length, agent.Inputs.Length)))];

        bool CanHold(int agent) => agents[agent].States.Length == agents[agent].Inputs.Length;
    }
}
