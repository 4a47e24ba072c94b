using System.Text.Json;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Exports;

/// <summary>The controller inside its limits, as z' = A z + B e and u = trim + C z + D e. z is the agents' memory.</summary>
internal sealed class StateSpaceExport
{
    /// <summary>The most entries of A, B, C and D together.</summary>
    public const int MostEntries = 10_000_000;

    private readonly ExportedController controller;
    private readonly List<string> memoryNames = [];
    private readonly int order;

    // The rows of [A B] and of [C D].
    private readonly double[][] next;
    private readonly double[][] commands;

    public StateSpaceExport(ExportedController controller)
    {
        this.controller = controller;
        order = controller.Controlled.Sum(agent => controller.Network.ObservedCount(agent) - controller[agent].Observed.Length);
        int width = order + controller.States.Length;
        long entries = (long)(order + controller.Inputs.Length) * width;
        if (entries > MostEntries)
        {
            throw new InvalidInputException(
                $"--as statespace writes dense matrices of up to {MostEntries} entries in all, but this controller needs "
                    + $"{entries}. --as csv lists only the entries that its agents use."
            );
        }

        next = [.. Enumerable.Range(0, order).Select(_ => new double[width])];
        commands = [.. controller.Inputs.Select(_ => new double[width])];
        Array.ForEach(controller.Controlled, Add);
    }

    public string Write()
    {
        var stored = controller.Stored;
        var document = new StateSpaceDocument
        {
            Scenario = stored.Scenario,
            Provenance = stored.Provenance,
            Notes = controller.Notes,
            SampleTime = stored.SampleTime,
            StateNames = [.. controller.States.Select(field => field.Signal.Name)],
            StateUnits = [.. controller.States.Select(field => field.Signal.Unit)],
            InputNames = [.. controller.Inputs.Select(field => field.Signal.Name)],
            InputUnits = [.. controller.Inputs.Select(field => field.Signal.Unit)],
            MemoryNames = [.. memoryNames],
            Target = controller.Point.Targets,
            Trim = controller.Point.Trims,
            Min = [.. controller.Point.Min.Select(Summary.Finite)],
            Max = [.. controller.Point.Max.Select(Summary.Finite)],
            A = [.. next.Select(row => row[..order])],
            B = [.. next.Select(row => row[order..])],
            C = [.. commands.Select(row => row[..order])],
            D = [.. commands.Select(row => row[order..])],
        };
        return JsonSerializer.Serialize(document, DocumentJson.Default.StateSpaceDocument) + "\n";
    }

    private void Add(int agent)
    {
        var law = controller[agent];
        var memory = law.Memory;
        int[] inputs = controller.InputsOf(agent);

        // Where each column's value is in [z; e].
        int[] places =
            [.. law.Observed.Select(state => order + state), .. Enumerable.Range(memoryNames.Count, memory.Size - memory.States)];
        var remembered = GainColumn.Of(controller.Network, agent)[memory.States..];
        memoryNames.AddRange(remembered.Select(column => $"Agent {agent}: {controller.Describe(column)}"));
        foreach (var (input, row) in inputs.Zip(law.K))
        {
            foreach (var (place, entry) in places.Zip(row))
            {
                commands[input][place] = entry;
            }
        }

        for (int column = memory.States; column < memory.Size; column++)
        {
            double[] row = next[places[column]];
            int source = memory.SourceOf(column);
            if (source >= memory.Size)
            {
                commands[inputs[source - memory.Size]].CopyTo(row, 0);
                continue;
            }

            row[places[source]] = 1;
            row[places[column]] = column < memory.FirstSum ? 0 : 1;
        }
    }
}
