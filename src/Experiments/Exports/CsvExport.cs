using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using nietras.SeparatedValues;

namespace MalspiGen.Experiments.Exports;

/// <summary>A row for each entry of the gain, below comment lines that start with #.</summary>
internal static class CsvExport
{
    public static string Write(StoredController controller)
    {
        using var writer = CsvOutput.Options.ToText();
        writer.WriteRow("agent", "input", "observed_agent", "observed_state", "gain");
        foreach (var (agent, block) in controller.Gain.Index())
        {
            var observations = controller.Network.Observations(agent);
            foreach (var (input, row) in block.Index())
            {
                foreach (var ((seen, state), entry) in observations.Zip(row))
                {
                    writer.WriteRow($"{agent}", $"{input}", $"{seen}", $"{state}", Figures.Exact(entry));
                }
            }
        }

        // Without separators or quotes, a comment stays in one cell that starts with #, and no part of it can become a formula.
        var comments = new ControllerText(controller).Header.Select(line =>
            $"# {line.Replace(", ", " ", StringComparison.Ordinal).Replace(',', ' ').Replace(';', '.').Replace('"', '\'')}\n"
        );
        return string.Concat(comments) + writer.ToString().ReplaceLineEndings("\n");
    }
}
