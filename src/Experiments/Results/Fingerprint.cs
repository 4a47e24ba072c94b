using System.Globalization;

namespace MalspiGen.Experiments.Results;

/// <summary>
/// Tells one sweep from another, by 64-bit FNV-1a. Saved sweeps hold these, so they must not change between releases.
/// </summary>
internal static class Fingerprint
{
    public static string Of(IEnumerable<double> numbers) =>
        Hash(numbers.Select(number => BitConverter.DoubleToUInt64Bits(number + 0.0)));

    /// <summary>
    /// What format 1 could express comes first, and the rest only if there is any, so that its plants keep their fingerprints.
    /// </summary>
    public static string Of(Plant plant)
    {
        var agents = Enumerable.Range(0, plant.Network.AgentCount);
        var s = agents.Select(plant.Model.Costs.S);
        var r = agents.Select(plant.Model.Costs.R);
        var n = agents.Select(plant.Model.Costs.N);
        List<double> numbers = [.. Entries([.. plant.Model.Dynamics, .. s, .. r]), .. plant.Variances];
        if (!plant.HasIndependentStateNoise || Entries(n).Exists(entry => entry != 0))
        {
            numbers.AddRange([.. Entries([.. n, .. plant.Model.NoiseRoots]), .. plant.Load]);
        }

        return Of(numbers);

        static List<double> Entries(IEnumerable<Numerics.Matrix> matrices)
        {
            List<double> entries = [];
            foreach (var matrix in matrices)
            {
                for (int row = 0; row < matrix.Rows; row++)
                {
                    entries.AddRange(matrix.Row(row));
                }
            }

            return entries;
        }
    }

    public static string Of(RunDocument manifest) => OfText(Parts(manifest).SelectMany(part => $"{part.Key}={part.Value};"));

    /// <summary>How one sweep differs from another, in words; empty if they are the same.</summary>
    public static string Differences(RunDocument found, RunDocument wanted)
    {
        var theirs = Parts(found);
        var ours = Parts(wanted);
        return string.Join(
            "; ",
            theirs
                .Keys.Union(ours.Keys)
                .Select(name =>
                    (Name: name, Found: theirs.GetValueOrDefault(name, "none"), Wanted: ours.GetValueOrDefault(name, "none"))
                )
                .Where(part => part.Found != part.Wanted)
                .Select(part =>
                    part.Name.StartsWith("the ", StringComparison.Ordinal)
                        ? $"{part.Name} differs"
                        : $"{part.Name} is {part.Found} there, not {part.Wanted}"
                )
        );
    }

    private static SortedDictionary<string, string> Parts(RunDocument manifest)
    {
        var settings = manifest.Settings;
        var network = manifest.Network.Agents.SelectMany(agent =>
            (int[])
                [
                    agent.States,
                    agent.Inputs,
                    .. agent.StateSet,
                    -1,
                    .. agent.ObservationSet,
                    -1,
                    .. agent.CostSet,
                    -1,
                    .. agent.ValueSet,
                    -1,
                ]
        );
        var options = settings.Values().ToDictionary(entry => entry.Option, entry => entry.Value);
        var parts = new SortedDictionary<string, string>(options, StringComparer.Ordinal)
        {
            ["scenario"] = manifest.Scenario,
            ["the network"] = Of(network.Select(number => (double)number)),
            ["the plant"] = settings.PlantFingerprint ?? "none",
            ["the initial gain"] = settings.InitialGainFingerprint ?? "none",
            ["the data-collection gain"] = settings.PlayGainFingerprint ?? "none",
        };

        // These are absent where they are not used, so that sweeps of format 1 keep their fingerprints.
        if (manifest.Network.HasMemory)
        {
            var memory = manifest.Network.Agents.SelectMany(agent =>
                new double[] { agent.PastStates, agent.PastInputs, agent.Integrators }
            );
            parts["the controllers' memory"] = Of(memory);
        }

        if (settings.Signals is { } signals)
        {
            parts["the definition of the signals"] = OfText(SignalsJson.Text(signals));
        }

        return parts;
    }

    private static string OfText(IEnumerable<char> text) => Hash(text.Select(letter => (ulong)letter));

    private static string Hash(IEnumerable<ulong> words)
    {
        ulong hash = 14695981039346656037;
        foreach (ulong word in words)
        {
            for (int shift = 0; shift < 64; shift += 8)
            {
                hash = (hash ^ ((word >> shift) & 0xFF)) * 1099511628211;
            }
        }

        return hash.ToString("x16", CultureInfo.InvariantCulture);
    }
}
