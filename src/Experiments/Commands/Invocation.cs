using System.CommandLine;

namespace MalspiGen.Experiments.Commands;

/// <summary>
/// Carries a context to the commands, which are built once, since each option remembers every command that it joins.
/// </summary>
internal sealed class Invocation : InvocationConfiguration
{
    private readonly CommandContext context;

    public Invocation(CommandContext context)
    {
        this.context = context;
        Output = context.Screen.Output;
        Error = context.Screen.Error;
        EnableDefaultExceptionHandler = false;
        ProcessTerminationTimeout = null;
    }

    public static CommandContext ContextOf(ParseResult parsed) => ((Invocation)parsed.InvocationConfiguration).context;
}
