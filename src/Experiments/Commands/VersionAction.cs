using System.CommandLine;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;
using MalspiGen.CompilerServices;
using MalspiGen.Experiments.Results;
using MalspiGen.Experiments.Terminal;

namespace MalspiGen.Experiments.Commands;

/// <summary>--version, which also says how wide the kernels run, since a native binary may have been built for less.</summary>
internal sealed class VersionAction(Screen screen) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        screen.Line($"MalspiGen {StoredDocument.CurrentVersion}, {Simd.Width}-bit vectors, {(RuntimeFeature.IsDynamicCodeSupported ? "JIT" : "native AOT")}");
        return ExitCode.Done;
    }
}
