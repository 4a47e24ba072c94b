using System.CommandLine.Parsing;

namespace MalspiGen.Tests;

/// <summary>No later release may refuse what an earlier manual showed. Each release adds a file to data/commands.</summary>
public class DocumentedCommandTests : CliTest
{
    public static TheoryData<string> Releases =>
        [.. Directory.GetFiles(TestData.PathOf("data/commands")).Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Releases))]
    public void The_command_lines_of_each_manual_still_work(string release)
    {
        File.Copy(TestData.PathOf("examples/heaters.csv"), "heaters.csv");
        File.Copy(TestData.PathOf("examples/column.csv"), "column.csv");
        File.Copy(TestData.PathOf("examples/heaters.signals.json"), "heaters.signals.json");
        File.Copy(TestData.PathOf("data/matrices/model.json"), "model.json");
        File.Copy(TestData.PathOf("rigs/powergrid4-delay.json"), "powergrid4-delay.json");
        var commands = File.ReadLines(TestData.PathOf("data/commands/" + release)).Where(line => line is [not '#', ..]).ToList();
        Assert.NotEmpty(commands);
        foreach (string command in commands)
        {
            var reply = Run([.. CommandLineParser.SplitCommandLine(command)], CancellationToken.None);
            Assert.True(reply.Code == 0, $"{command}\n{reply.Error}");
        }
    }
}
