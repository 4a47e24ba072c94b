using MalspiGen.Experiments.Scaffolding.Declaring;
using MalspiGen.Numerics;

namespace MalspiGen.Experiments.Scaffolding.FromMatrices;

/// <summary>Finds the observation graph.</summary>
internal sealed class GainPattern(Partition states, Partition inputs, Action<string> note)
{
    /// <summary>From the user's choice, or else the model's pattern, or else the zeros of its gain.</summary>
    public int[][] ObservationSets(WholeModel model, Observation? choice, int[][] stateSets)
    {
        int[][] used = SetsOf(model.Gain, inputs, states);
        if (choice is null && model.Pattern is null)
        {
            if (model.Gain.MaxAbs() == 0 && states.Agents > 1)
            {
                note("With no pattern and no gain, each agent observes only itself. --observe drivers or all gives it more.");
            }

            return used;
        }

        int[][] allowed = choice?.Sets(stateSets, inputs.Sizes) ?? FromPattern(model, model.Pattern!.Value);
        foreach (var (from, to) in GraphCover.EdgesOf(used).Except(GraphCover.EdgesOf(allowed)))
        {
            throw new InvalidInputException(
                $"K has agent {to} use the states of agent {from}, which {(choice is null ? "the pattern" : "--observe")} does "
                    + "not allow. Set those entries of K to 0, or allow them."
            );
        }

        return allowed;
    }

    private int[][] FromPattern(WholeModel model, Matrix pattern)
    {
        if ((pattern.Rows, pattern.Columns) == (model.Inputs, model.States))
        {
            int[][] sets = SetsOf(pattern, inputs, states);
            if (
                sets.Index().Any(set => pattern.At(inputs[set.Index], states.Of(set.Item)).ToArrays().Any(row => row.Contains(0)))
            )
            {
                note(
                    "An agent observes all of its own states, and all or none of another's, so the pattern was widened to that."
                );
            }

            return sets;
        }

        var single = Partition.OfSizes(Enumerable.Repeat(1, states.Agents));
        return pattern.Rows == states.Agents && pattern.Columns == states.Agents
            ? SetsOf(pattern, single, single)
            : throw new InvalidInputException(
                $"The pattern is {pattern.Rows} × {pattern.Columns}, but it must be {model.Inputs} × {model.States} like a gain, "
                    + $"or {states.Agents} × {states.Agents} with an entry for each pair of agents."
            );
    }

    private int[][] SetsOf(Matrix matrix, Partition rows, Partition columns)
    {
        var agents = Enumerable.Range(0, states.Agents);
        return [.. agents.Select(to => agents.Where(from => from == to || Reads(to, from)).ToArray())];

        bool Reads(int to, int from) => inputs[to].Length > 0 && !matrix.IsZeroAt(rows[to], columns[from]);
    }
}
