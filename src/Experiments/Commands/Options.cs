using System.CommandLine;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Commands;

/// <summary>Every option. Values arrive as text, and <see cref="OptionValues"/> reads them the same in every culture.</summary>
internal static class Options
{
    public static readonly Argument<string> Scenario = new("scenario") { Description = "A name from 'list'." };

    public static readonly Option<string[]> Architecture = List(
        "--architecture",
        "indirect|direct|undecomposed|centralized|all",
        "Which Q-functions are estimated."
    );
    public static readonly Option<string[]> Recipe = List(
        "--recipe",
        "pooled|identified|paper|all|NAME",
        "How data becomes a better gain; 'list' names any that this binary adds."
    );
    public static readonly Option<string[]> RecipeOption = List(
        "--option",
        "NAME=VALUE,...",
        "Options of a recipe that this binary adds."
    );
    public static readonly Option<string[]> Samples = List("--samples", "T,...", "The length of a rollout.");
    public static readonly Option<string[]> Exploration = List(
        "--exploration",
        "SD|auto,...",
        "The standard deviation of the noise added to each input; in 'run', auto chooses it from the data."
    );
    public static readonly Option<string[]> Noise = List(
        "--noise",
        "SD,...",
        "The process noise that the paper recipe is told: one number, or one for each agent."
    );
    public static readonly Option<string[]> InitialMean = List(
        "--initial-mean",
        "X,...",
        "The initial state's mean: one number, or one for each state."
    );
    public static readonly Option<string[]> InitialCovariance = List(
        "--initial-covariance",
        "V,...|FILE",
        "Its covariance: one variance, one for each state, or a JSON matrix."
    );
    public static readonly Option<string[]> Data = List("--data", "LOG.csv ...", "Text, gzip or Excel; - for standard input.");

    public static readonly Option<string> Model = One("--model", "FILE", "A, B, Q and R in a .mat, .npz or JSON file.");
    public static readonly Option<string> Result = One(
        "--result",
        "RESULT.json",
        "Rank on the model that a result fitted, instead of a plant."
    );
    public static readonly Option<string> Iterations = One("--iterations", "N", "The number of policy iterations.");
    public static readonly Option<string> Runs = One("--runs", "N", "The number of seeds.");
    public static readonly Option<string> Seed = One("--seed", "N", "The seed of the first run; the others count up from it.");
    public static readonly Option<string> Step = One("--step", "normalized|fixed", "The paper recipe's step rule.");
    public static readonly Option<string> Rate = One("--rate", "ALPHA", "The paper recipe's learning rate.");
    public static readonly Option<string> Floor = One("--floor", "ZETA", "The paper recipe's floor on the eigenvalues of Q.");
    public static readonly Option<string> Plant = One("--plant", "FILE", "A plant file with the scenario's numbers.");
    public static readonly Option<string> Signals = One(
        "--signals",
        "FILE",
        "Names, units, targets, limits and weights, in place of the scenario's."
    );
    public static readonly Option<string> InitialGain = One(
        "--initial-gain",
        "FILE",
        "The gain to start from: a result, a plant file or a JSON gain.",
        "--gain"
    );
    public static readonly Option<string> PlayGain = One("--play-gain", "FILE", "A separate gain to collect data under.");
    public static readonly Option<string> EvaluationSteps = One(
        "--evaluation-steps",
        "N",
        "The steps that measure each gain's cost; 0 for none."
    );
    public static readonly Option<string> Kernels = One(
        "--kernels",
        "generated|general",
        "Whether to use the code generated for this network's shapes."
    );
    public static readonly Option<string> Threads = One("--threads", "N", "The most threads to use.");
    public static readonly Option<string> MemoryLimit = One(
        "--memory-limit",
        "GB",
        "Use fewer threads to stay within this, or refuse the job; 4 by default."
    );
    public static readonly Option<string> Shard = One(
        "--shard",
        "K/N",
        "Do only share K, from 0, of N; 'merge' joins the shares."
    );
    public static readonly Option<string> Trace =
        One("--trace", "FILE", "Write what each iteration estimated, as lines of JSON.");
    public static readonly Option<string> Out = One("--out", "DIR", "The folder to write to.");
    public static readonly Option<string> As = One("--as", "csharp|c|csv|statespace", "The form of the controller.");
    public static readonly Option<string> Name = One("--name", "NAME", "The class's name, or the prefix of the C functions.");
    public static readonly Option<string> Dot = Optional("--dot", "DIR", "Write the five graphs as Graphviz DOT files.");
    public static readonly Option<string> SaveLog = Optional(
        "--save-log",
        "FILE",
        "Write the samples as a log; log.csv beside the result by default."
    );

    public static readonly Option<bool> Json = new("--json") { Description = "Print one JSON document and nothing else." };
    public static readonly Option<bool> Resume = new("--resume")
    {
        Description = "Do only the runs that an interrupted sweep has left.",
    };
    public static readonly Option<bool> Overwrite = new("--overwrite") { Description = "Replace earlier output only." };

    /// <summary>What sets up a simulated plant and its rollouts.</summary>
    public static readonly Option[] Simulation = [Plant, Exploration, InitialGain, PlayGain, InitialMean, InitialCovariance];

    public static readonly Option[] Stepping = [Architecture, Recipe, RecipeOption, Iterations, Step, Rate, Floor, Noise, Trace];
    public static readonly Option[] Computing = [Kernels, Threads, MemoryLimit];
    public static readonly Option[] Output = [Out, Overwrite, Json];

    /// <summary>Those that name files to read, which no command may replace.</summary>
    public static readonly Option[] Inputs = [Data, Model, Result, Plant, Signals, InitialCovariance];

    /// <summary>The same, unless they name a result.</summary>
    public static readonly Option[] Gains = [InitialGain, PlayGain];

    public static Command Command(
        string name,
        string description,
        Argument? argument,
        Option[] options,
        Func<ParseResult, CommandContext, int> action
    )
    {
        var command = new Command(name, description);
        if (argument is not null)
        {
            command.Arguments.Add(argument);
        }

        Array.ForEach(options, command.Options.Add);
        command.SetAction(parsed => action(parsed, Invocation.ContextOf(parsed)));
        return command;
    }

    public static Option<string> One(string name, string value, string description, params string[] aliases) =>
        new(name, aliases) { HelpName = value, Description = description };

    private static Option<string> Optional(string name, string value, string description) =>
        new(name)
        {
            HelpName = value,
            Description = description,
            Arity = ArgumentArity.ZeroOrOne,
        };

    public static Option<string[]> List(string name, string value, string description) =>
        new(name)
        {
            HelpName = value,
            Description = description,
            Arity = ArgumentArity.OneOrMore,
            AllowMultipleArgumentsPerToken = true,
        };
}
