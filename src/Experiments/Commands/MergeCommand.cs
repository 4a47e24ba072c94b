using System.CommandLine;
using MalspiGen.Experiments.Files;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Sweeps;

namespace MalspiGen.Experiments.Commands;

internal static class MergeCommand
{
    private static readonly Argument<string> Folder = new("DIR")
    {
        Description = "The folder that the shards were written under.",
    };

    public static Command Create() =>
        Options.Command(
            "merge",
            "Join the shards of a sweep into one result and report.",
            Folder,
            Options.Output,
            (parsed, context) =>
            {
                string shards = parsed.GetRequiredValue(Folder);
                var result = ShardMerge.Join(shards);
                using var folder = OutputFolder.Claim(
                    parsed.Text(Options.Out) ?? shards,
                    result.Scenario,
                    parsed.GetValue(Options.Overwrite)
                );
                folder.DiscardEarlier();
                return RunCommand.Publish(result, folder.Location, parsed.GetValue(Options.Json), context.Screen);
            }
        );
}
