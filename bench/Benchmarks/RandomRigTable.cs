using System.Text.Json;
using System.Text.Json.Nodes;
using MalspiGen.Tests;
using MathNet.Numerics.Statistics;

namespace MalspiGen.Benchmarks;

/// <summary>
/// What the safeguard vouches for and refuses on random rigs. Half of the logs are damaged, and go through 'learn'.
/// </summary>
internal static class RandomRigTable
{
    public static void Print(int firstSeed, int count)
    {
        string folder = Directory.CreateTempSubdirectory().FullName;
        List<(string Data, Trial Trial)> trials = [];
        foreach (int seed in Enumerable.Range(firstSeed, count))
        {
            var rig = new RandomRig(seed);
            trials.Add(
                rig.LogRows is null ? ("Live", rig.Learn())
                : seed % 2 == 0 ? ("Clean log", rig.Learn())
                : ("Damaged log", LearnDamaged(rig, new(seed), folder))
            );
            var (data, trial) = trials[^1];
            if (IsUnstable(trial) || IsSilentlyPoor(trial))
            {
                string notes = string.Join(' ', trial.Notes);
                Console.Error.WriteLine($"Seed {seed}, {rig.Recipe}, {data}: {trial.Outcome} at {trial.Ratio:0.00}. {notes}");
            }
        }

        Directory.Delete(folder, recursive: true);
        Console.WriteLine(
            "| Data | Runs | Refused | Vouched for | Their median J/J* | Unstable | Completed with no note | Of those, over 1.1 |"
        );
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|");
        foreach (var group in trials.GroupBy(trial => trial.Data, trial => trial.Trial).OrderBy(group => group.Key))
        {
            double[] vouched = [.. group.Where(trial => trial.IsVouchedFor).Select(trial => trial.Ratio)];
            Console.WriteLine(
                $"| {group.Key} | {group.Count()} | {group.Count() - vouched.Length} | {vouched.Length} | "
                    + $"{vouched.Median():0.000} | {group.Count(IsUnstable)} | {group.Count(IsSilent)} | "
                    + $"{group.Count(IsSilentlyPoor)} |"
            );
        }
    }

    private static bool IsUnstable(Trial trial) => trial.IsVouchedFor && double.IsInfinity(trial.Ratio);

    private static bool IsSilent(Trial trial) => trial is { Outcome: LearningOutcome.Completed, Notes: [] };

    private static bool IsSilentlyPoor(Trial trial) => IsSilent(trial) && trial.Ratio > 1.1;

    private static Trial LearnDamaged(RandomRig rig, Random random, string folder)
    {
        var network = rig.Scenario.Network;
        var agents = Enumerable.Range(0, network.AgentCount);
        string[] header =
        [
            "time",
            .. agents.SelectMany(agent => Enumerable.Range(0, network.States(agent)).Select(k => $"x{agent}_{k}")),
            .. agents.Select(agent => $"u{agent}_0"),
            .. agents.Select(agent => $"c{agent}"),
        ];
        List<double[]> rows =
        [
            .. rig.Record()!.Select((step, t) => (double[])[t, .. step.State.Span, .. step.Inputs.Span, .. step.Costs.Span]),
        ];
        string log = Path.Combine(folder, "log.csv");
        var damaged = Damage(rows, network.StateCount, network.InputCount, random);
        File.WriteAllLines(log, damaged.Select(row => string.Join(',', row)).Prepend(string.Join(',', header)));
        string[] command = ["learn", rig.Scenario.Name, "--data", log, "--recipe", $"{rig.Recipe}", "--threads", "1", "--json"];
        var (output, _) = CommandServer.Run([.. command, "--out", Path.Combine(folder, "out"), "--overwrite"], rig.Scenario);
        if (output == "")
        {
            return rig.Score(rig.Plant.InitialGain, LearningOutcome.Stalled, ["The log was refused."]);
        }

        var result = JsonNode.Parse(output)!;
        return rig.Score(
            new(network, result["gain"].Deserialize<double[][][]>()!),
            Enum.Parse<LearningOutcome>((string)result["outcome"]!, ignoreCase: true),
            result["notes"].Deserialize<string[]>()!
        );
    }

    /// <summary>One of: a sentinel in a state or in an input, a stuck sensor, doubled rows, gaps, and reversed order.</summary>
    private static IEnumerable<double[]> Damage(List<double[]> rows, int states, int inputs, Random random)
    {
        int at = random.Next(rows.Count / 4, 3 * rows.Count / 4);
        int state = 1 + random.Next(states);
        switch (random.Next(6))
        {
            case 0:
                rows[at][state] = -999;
                return rows;
            case 1:
                rows[at][1 + states + random.Next(inputs)] = 9999;
                return rows;
            case 2:
                rows[at..].ForEach(row => row[state] = rows[at][state]);
                return rows;
            case 3:
                return rows.SelectMany(row => new[] { row, row });
            case 4:
                return rows.Where((_, t) => t % 80 < 60);
            default:
                return Enumerable.Reverse(rows);
        }
    }
}
