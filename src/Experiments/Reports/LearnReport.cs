using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Logs;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;
using MalspiGen.Learning;

namespace MalspiGen.Experiments.Reports;

/// <summary>Writes the page and the figures of 'learn'.</summary>
internal static class LearnReport
{
    private const int MostTerms = 24;

    public static void Write(LearnDocument result, Verdict verdict, LogSet logs, FileBatch files)
    {
        var signals = new ShownSignals(verdict.Gain.Network, result.Signals, result.SampleTime);
        var page = new ReportPage(files, $"{result.Scenario}: learning from a log");
        page.Paragraph(LearnSummary.Heading(result));
        page.Paragraph(result.StabilityEvidence);
        page.Notes(result.Notes.Except(logs.Notes));
        if (result.Signals is { } given)
        {
            page.Table(LearnSummary.Signals(given));
            page.Aside(LearnSummary.SignalsCaption(given));
        }

        LogSection.Write(page, logs, signals);
        if (verdict.Fitted is { } fitted)
        {
            ModelSection.Write(page, fitted, result.Stability?.Tests, logs.Transitions, signals);
            ProcessSection.Write(page, fitted, signals);
            new ResponseSection(page, verdict, fitted, signals).Write();
            SensitivitySection.Write(page, verdict, fitted, signals);
        }

        if (result.Stability?.Margins is { } margins)
        {
            page.Heading("Margins");
            page.Table(StabilitySummary.Margins(margins, result.Network, result.SampleTime));
            page.Aside(StabilitySummary.MarginsCaption(result.Network));
        }

        if (LearnSummary.UsesCritics(result))
        {
            page.Heading("Critics");
            page.Table(LearnSummary.Critics(result));
            page.Aside(LearnSummary.CriticsCaption(result));
        }

        WriteGain(page, result, signals);
        GraphSection.Write(page, result.Network, result.Signals);
        page.Finish(result.Version, result.CommandLine());
    }

    private static void WriteGain(ReportPage page, LearnDocument result, ShownSignals signals)
    {
        page.Heading("The gain");
        if (result.Outcome == LearningOutcome.Diverged)
        {
            page.Paragraph("Learning diverged, so there is none to use.");
            return;
        }

        if (result.Pid is { } loops)
        {
            page.Table(LearnSummary.Pid(loops));
            page.Aside(LearnSummary.PidCaption(loops));
        }

        var network = signals.Network;
        var terms =
            from agent in Enumerable.Range(0, network.AgentCount)
            from row in result.Gain[agent].Index()
            from entry in GainColumn.Of(network, agent).Zip(row.Item)
            let input = signals[network.StateCount + network.InputOffset(agent) + row.Index]
            select new[] { input.Name, Describe(entry.First, signals), Figures.Short(entry.Second) };
        page.Table(new(["Input", "Term", "Gain"], [.. terms.Take(MostTerms)]));
        page.Aside(
            "A command is its trim plus each gain times its term. An error is a reading less its target."
                + (network.GainCount > MostTerms ? $" These are the first {MostTerms} of {network.GainCount} terms." : "")
        );
        page.Figure("gain", new GainFigure(result.Network, result.Gain, result.Signals).Draw);
        page.Aside(GainFigure.Caption(result.Network));
    }

    private static string Describe(GainColumn column, ShownSignals signals)
    {
        int position = column.Position(signals.Network);
        string ago = column.Lag > 0 ? $", {column.Lag} step(s) ago" : "";
        return column.Term switch
        {
            Term.State => $"error of {signals[position].Name}{ago}",
            Term.Input => $"{signals[signals.Network.StateCount + position].Name} less its trim{ago}",
            _ => $"summed error of {signals[position].Name}",
        };
    }
}
