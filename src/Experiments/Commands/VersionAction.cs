using System.CommandLine;
using System.CommandLine.Invocation;
using System.Runtime;
using MalspiGen.CompilerServices;
using MalspiGen.Experiments.Results;

namespace MalspiGen.Experiments.Commands;

/// <summary>--version, which also says how wide the kernels run, since a native binary may have been built for less.</summary>
internal sealed class VersionAction : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        string compiler = JitInfo.GetCompiledMethodCount() > 0 ? "JIT" : "native AOT";
        var screen = Invocation.ContextOf(parseResult).Screen;
        screen.Line($"MalspiGen {StoredDocument.CurrentVersion}, {Simd.Width}-bit vectors, {compiler}");
        return ExitCode.Done;
    }
}
