namespace MalspiGen.Experiments.Scaffolding.FromMatrices;

/// <summary>Shares a model's states and inputs among its agents, as --states and --inputs say.</summary>
internal static class AgentSizes
{
    /// <summary>Each list has every agent's size, or one size for all.</summary>
    public static (Partition States, Partition Inputs) Resolve(WholeModel model, int[] states, int[] inputs)
    {
        if (states is [var each] && model.States % each != 0)
        {
            throw new InvalidInputException(
                $"A has {model.States} states, which do not divide into agents of {each}. List each agent's size in --states."
            );
        }

        int agents = states is [var size] ? model.States / size : states.Length;
        if (inputs.Length != 1 && inputs.Length != agents)
        {
            throw new InvalidInputException($"--states gives {agents} agent(s), but --inputs lists {inputs.Length}.");
        }

        return (Broadcast(states, "--states", model.States, "A"), Broadcast(inputs, "--inputs", model.Inputs, "B"));

        Partition Broadcast(int[] given, string option, int total, string matrix)
        {
            int[] sizes = given is [var only] ? [.. Enumerable.Repeat(only, agents)] : given;
            long sum = sizes.Sum(count => (long)count);
            return sum == total
                ? Partition.OfSizes(sizes)
                : throw new InvalidInputException(
                    $"{option} adds up to {sum} over {agents} agent(s), but {matrix} has {total} column(s). List each agent's "
                        + "size in the order of the columns; an agent may have 0 inputs."
                );
        }
    }
}
