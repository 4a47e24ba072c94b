using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Reports;

/// <summary>The part of a report that shows the five graphs, and which signals are each agent's.</summary>
internal static class GraphSection
{
    private const int MostAgents = 20;

    public static void Write(ReportPage page, StoredNetwork network, Signals? signals)
    {
        var graphs = network.Graphs;
        string[]? names = AgentNames.Of(signals);
        var figure = GraphLayout.Of(graphs) is { } layout ? new GraphFigure(layout, names) : null;
        page.Heading("Coupling graphs");
        page.Row(
            from graph in graphs
            select ("graph-" + graph.Name, HasArrows(graph) ? figure!.Draw(graph) : AdjacencyFigure.Draw(graph))
        );
        page.Aside(
            $"An edge from j to i means, in turn: {string.Join("; ", graphs.Select(graph => graph.Meaning))}. Self-edges are "
                + $"implied.{(graphs.All(HasArrows) ? "" : " A dark cell holds at least one edge.")}{network.Caveat}"
        );
        if (signals is null || names is null)
        {
            return;
        }

        page.Table(
            TextTable.Of<(int Index, AgentSignals Item)>(
                signals.Agents.Index().Take(MostAgents),
                new("Agent", agent => $"{agent.Index}"),
                new("States", agent => string.Join(", ", agent.Item.States.Select(state => state.Name))),
                new("Inputs", agent => string.Join(", ", agent.Item.Inputs.Select(input => input.Name)))
            )
        );
        page.Aside(names.Length > MostAgents ? $"These are the first {MostAgents} of {names.Length} agents." : null);

        bool HasArrows(AgentGraph graph) => figure is not null && !GraphFigure.IsDense(graph);
    }
}
