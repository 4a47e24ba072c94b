using System.Globalization;
using MalspiGen.Experiments.Scaffolding.Declaring;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromMatrices;

/// <summary>Cuts whole matrices into the agents of a plant file.</summary>
internal sealed class PlantText(WholeModel model, Network network, CostShare[] shares)
{
    private const string NextLine = ",\n     ";

    private readonly Partition states = Partition.OfSizes(Enumerable.Range(0, network.AgentCount).Select(network.States));
    private readonly Partition inputs = Partition.OfSizes(Enumerable.Range(0, network.AgentCount).Select(network.Inputs));

    public string Write(string source) =>
        JsonText.Document(Enumerable.Range(0, network.AgentCount).Select(Agent), ("source", JsonText.Quoted(source)));

    private static string Set(IReadOnlyList<int> set) => JsonText.List(set.Select(member => $"{member}"));

    private static string Rows(Matrix matrix) => JsonText.Rows(matrix.ToArrays());

    private static string? RowsUnlessZero(Matrix matrix) => matrix.MaxAbs() > 0 ? Rows(matrix) : null;

    /// <summary>Fifteen digits turn 0.9999999999999999 back into 1.</summary>
    private static double Tidy(double value) =>
        double.Parse(value.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private string Agent(int agent)
    {
        var drivers = network.StateSet(agent);
        string sizes = JsonText.Fields(
            ", ",
            ("states", $"{network.States(agent)}"),
            ("inputs", $"{network.Inputs(agent)}"),
            ("stateSet", Set(drivers)),
            ("observationSet", Set(network.ObservationSet(agent))),
            ("costSet", Set(network.CostSet(agent)))
        );
        var (s, r, n) = Cost(shares[agent]);
        string numbers = JsonText.Fields(
            NextLine,
            ("A", Rows(model.A.At(states[agent], states.Of(drivers)))),
            ("B", Rows(model.B.At(states[agent], inputs.Of(drivers)))),
            ("S", Rows(s)),
            ("R", Rows(r)),
            ("N", RowsUnlessZero(n)),
            Noise(model.Noise.At(states[agent], states[agent])),
            ("K", RowsUnlessZero(model.Gain.At(inputs[agent], states.Of(network.ObservationSet(agent)))))
        );
        return sizes + NextLine + numbers;
    }

    /// <summary>J is the agents' mean cost, so each share is multiplied by their number.</summary>
    private (Matrix S, Matrix R, Matrix N) Cost(CostShare share)
    {
        var form = network.AgentCount * share.Form;
        for (int i = 0; i < form.Rows; i++)
        {
            foreach (ref double entry in form.Row(i))
            {
                entry = entry == 0 ? 0 : Tidy(entry);
            }
        }

        var places = Partition.OfSizes(share.Set.SelectMany(member => new[] { network.States(member), network.Inputs(member) }));
        int[] x = places.Of(Enumerable.Range(0, share.Set.Length).Select(member => 2 * member));
        int[] u = places.Of(Enumerable.Range(0, share.Set.Length).Select(member => (2 * member) + 1));
        return (form.At(x, x), form.At(u, u), form.At(x, u));
    }

    private static (string Key, string Value) Noise(Matrix covariance)
    {
        var own = Enumerable.Range(0, covariance.Rows);
        if (own.Any(state => Vectors.SumAbs(covariance.Row(state)) != covariance[state, state]))
        {
            return ("noiseCovariance", Rows(covariance));
        }

        string[] deviations = [.. own.Select(state => JsonText.Number(Tidy(Math.Sqrt(covariance[state, state]))))];
        return ("noise", deviations.Distinct().Count() == 1 ? deviations[0] : JsonText.List(deviations));
    }
}
