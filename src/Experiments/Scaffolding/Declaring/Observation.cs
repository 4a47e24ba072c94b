namespace MalspiGen.Experiments.Scaffolding.Declaring;

/// <summary>Whose states each controller reads.</summary>
internal enum Observation
{
    Own,
    Drivers,
    All,
}

internal static class ObservationSets
{
    /// <summary>An agent with no inputs has no controller, so it observes nobody else.</summary>
    public static int[][] Sets(this Observation choice, int[][] stateSets, int[] inputs) =>
        [
            .. stateSets.Select<int[], int[]>((drivers, agent) =>
                inputs[agent] == 0 || choice == Observation.Own ? [agent]
                : choice == Observation.Drivers ? drivers
                : [.. Enumerable.Range(0, stateSets.Length)]
            ),
        ];
}
