using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Exports;

/// <summary>A row for each entry of the gain, below comment lines that start with #.</summary>
/// <remarks>
/// For a plain gain the columns are agent, input, observed_agent, observed_state and gain. With memory they are agent, input,
/// term, term_agent, term_index, lag and gain. A term is "state" for an error, "input" for a past command less its trim, or "sum"
/// for a summed error.
/// </remarks>
internal static class CsvExport
{
    public static string Write(ExportedController controller)
    {
        // With memory the columns have other names, so that no reader of a plain gain takes a past value for a present one.
        bool hasMemory = controller.Network.HasMemory;
        using var writer = CsvOutput.Options.ToText();
        writer.WriteRow(
            hasMemory
                ? ["agent", "input", "term", "term_agent", "term_index", "lag", "gain"]
                : ["agent", "input", "observed_agent", "observed_state", "gain"]
        );
        foreach (int agent in controller.Controlled)
        {
            var columns = GainColumn.Of(controller.Network, agent);
            foreach (var (input, row) in controller[agent].K.Index())
            {
                foreach (var (column, entry) in columns.Zip(row))
                {
                    string[] term = hasMemory
                        ? [column.Term.Word(), $"{column.Agent}", $"{column.Index}", $"{column.Lag}"]
                        : [$"{column.Agent}", $"{column.Index}"];
                    writer.WriteRow([$"{agent}", $"{input}", .. term, Figures.Exact(entry)]);
                }
            }
        }

        var comments = controller.Header().Concat(OperatingPoint(controller)).Select(Comment);
        return string.Concat(comments) + writer.ToString().ReplaceLineEndings("\n");
    }

    private static IEnumerable<string> OperatingPoint(ExportedController controller)
    {
        var point = controller.Point;
        foreach (var (agent, own) in (controller.Stored.Signals?.Agents ?? []).Index())
        {
            for (int k = 0; k < own.States.Count; k++)
            {
                int at = controller.Network.StateOffset(agent) + k;
                string target = Pair("target", point.Targets[at]);
                yield return $"{DefaultNames.State(agent, k)} is {controller.States[at].Remark}:{target}";
            }

            foreach (var (k, at) in controller.InputsOf(agent).Index())
            {
                string numbers = Pair("trim", point.Trims[at]) + Pair("min", point.Min[at]) + Pair("max", point.Max[at]);
                yield return $"{DefaultNames.Input(agent, k)} is {controller.Inputs[at].Remark}:{numbers}";
            }
        }

        static string Pair(string key, double value) => double.IsFinite(value) ? $" {key} {Figures.Exact(value)}" : "";
    }

    // Without separators or quotes, a comment stays in one cell that starts with #, and no part of it can become a formula.
    private static string Comment(string line) =>
        $"# {line.Replace(", ", " ", StringComparison.Ordinal).Replace(',', ' ').Replace(';', '.').Replace('"', '\'')}\n";
}
