using System.CommandLine;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Sweeps;

namespace MalspiGen.Experiments.Commands;

internal static class MergeCommand
{
    private static readonly Argument<string> Folder = new("DIR")
    {
        Description = "The folder that the shards were written under.",
    };

    public static Command Create() =>
        Options.Command("merge", "Join the shards of a sweep into one result and report.", Folder, Options.Output, Run);

    private static int Run(ParseResult parsed, CommandContext context)
    {
        string shards = parsed.GetRequiredValue(Folder);
        string target = parsed.Text(Options.Out) ?? shards;
        var result = ShardMerge.Join(shards);
        var guard = parsed.Guard(ShardMerge.Manifests(shards));

        // A cluster may run the job twice, and writing the same result again loses nothing.
        guard = guard with { Overwrite = guard.Overwrite || ShardMerge.WasMergedInto(target, result) };
        using var folder = OutputFolder.Claim(target, result.Scenario, ResultKind.Sweep, guard);
        RunCommand.Present(result).Publish(folder, parsed, context.Screen);
        return RunCommand.ExitCodeOf(result);
    }
}
