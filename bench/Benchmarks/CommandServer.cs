using System.Text.Json;
using System.Text.Json.Nodes;
using MalspiGen.Experiments;
using MalspiGen.Scenarios;
using MalspiGen.Tests;

namespace MalspiGen.Benchmarks;

/// <summary>Runs the command line in this process, and keeps what it prints.</summary>
internal static class CommandServer
{
    /// <summary>
    /// Answers each line, a JSON array of a command's words. What 'scaffold --json' describes becomes TestScenario, so that the
    /// scripts in bench/processes need not compile a scenario for each log.
    /// </summary>
    public static void Serve()
    {
        Scenario[] scenarios = [new Heaters()];
        while (Console.ReadLine() is { } line)
        {
            string[] words = JsonSerializer.Deserialize<string[]>(line)!;
            var (output, error) = Run(words, scenarios);
            if (words is ["scaffold", ..] && output != "")
            {
                var agents = JsonNode.Parse(output)!["agents"].Deserialize<AgentSpec[]>(JsonSerializerOptions.Web)!;
                scenarios = [scenarios[0], new TestScenario(agents)];
            }

            Console.WriteLine(JsonSerializer.Serialize(new { output, error }));
        }
    }

    public static (string Output, string Error) Run(string[] words, params Scenario[] scenarios)
    {
        var terminal = (Console.Out, Console.Error);
        using var output = new StringWriter();
        using var error = new StringWriter();
        Console.SetOut(output);
        Console.SetError(error);
        ExperimentCli.Run(words, scenarios);
        Console.SetOut(terminal.Out);
        Console.SetError(terminal.Error);
        return (output.ToString(), error.ToString());
    }
}
