using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using MalspiGen.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    case ["table"]:
        return TimingTable.Print();
    case ["targets"]:
        StepTable.Print();
        return 0;
    case ["targets", var earlier, var binary]:
        StepTable.Print();
        Console.WriteLine();
        StepTable.PrintGeneral(earlier, binary);
        return 0;
    case ["step-rows"]:
        StepTable.PrintRows();
        return 0;
    case ["costs"]:
        StepCosts.Print();
        return 0;
    case ["sweep", var binary]:
        return WholeRuns.PrintAgainstPeer(binary);
    case ["recipes", .. var names]:
        RecipeTable.Print(names);
        return 0;
    case ["rigs", var pastStates, var pastInputs, var seeds, .. var names]:
        RigTable.PrintRigs(Number(pastStates), Number(pastInputs), Number(seeds), names);
        return 0;
    case ["plants", var seeds, .. var names]:
        RigTable.PrintPlants(Number(seeds), names);
        return 0;
    case ["starts", var firstSeed, var count]:
        RigTable.PrintUnstableStarts(Number(firstSeed), Number(count));
        return 0;
    case ["grid", var generators, var seed]:
        GridRun.Print(Number(generators), Number(seed));
        return 0;
    case ["serve"]:
        CommandServer.Serve();
        return 0;
    case ["random", var firstSeed, var count]:
        RandomRigTable.Print(Number(firstSeed), Number(count));
        return 0;
    case ["native", var binary]:
        NativeSpeed.Print(binary);
        return 0;
    case ["runs", var earlier, var binary]:
        WholeRuns.Print(earlier, binary);
        return 0;
    case ["scale"]:
        Scaling.Print();
        return 0;
    case ["measure", var name, var recipe, var samples]:
        Scaling.Measure(name, recipe, samples);
        return 0;
    case ["kernels", .. var rest]:
        var config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessNoEmitToolchain.Instance));
        BenchmarkSwitcher.FromAssembly(typeof(StepCosts).Assembly).Run(rest is [] ? ["--filter", "*"] : rest, config);
        return 0;
    default:
        Console.Error.WriteLine(
            "usage: bench/run [table | targets [EARLIER_BINARY BINARY] | runs EARLIER_BINARY BINARY | costs | scale\n"
                + "    | recipes [NAME...] | native BINARY | sweep BINARY | kernels [BenchmarkDotNet options]\n"
                + "    | rigs PAST_STATES PAST_INPUTS SEEDS [NAME...] | plants SEEDS [NAME...] | random FIRST_SEED COUNT\n"
                + "    | starts FIRST_SEED COUNT | grid GENERATORS SEED | processes TABLE]\n"
                + "A NAME is a scenario for recipes, and otherwise a rig, a plant or a recipe."
        );
        return 2;
}

static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
