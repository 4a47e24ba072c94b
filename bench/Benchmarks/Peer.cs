using System.Diagnostics;
using System.Text.Json;
using MalspiGen.Numerics;

namespace MalspiGen.Benchmarks;

/// <summary>Runs the NumPy peer at its best.</summary>
internal sealed class Peer(string python)
{
    public const string Missing =
        "The peer needs Python with NumPy and SciPy. Install them, or set PYTHON to an interpreter that has them.";

    /// <summary>Null if no interpreter has NumPy and SciPy.</summary>
    public static Peer? Find()
    {
        string[] candidates = Environment.GetEnvironmentVariable("PYTHON") is { } chosen
            ? [chosen]
            : ["python3", "/usr/bin/python3", "python"];
        return candidates
            .Select(name => new Peer(name))
            .FirstOrDefault(peer => peer.Run(1, "-c", "import numpy, scipy") is not null);
    }

    /// <summary>The seconds of a learning step, on the better of one and two threads.</summary>
    public double Step(Plant plant, Architecture architecture) =>
        WithPlantFile(plant, file => Enumerable.Range(1, 2).Min(threads =>
        {
            using var json = JsonDocument.Parse(RunScript("peer.py", threads, file, architecture.ToString().ToLowerInvariant()));
            return json.RootElement.GetProperty("secondsPerIteration").GetDouble();
        }));

    /// <summary>The seconds of a whole sweep of the paper recipe, shared between a process on each of two cores.</summary>
    public double Sweep(Plant plant, int runs) =>
        WithPlantFile(plant, file =>
        {
            var clock = Stopwatch.StartNew();
            Parallel.For(0, 2, half => RunScript("sweep.py", threads: 1, file, $"{half * runs / 2}", $"{(half + 1) * runs / 2}"));
            return clock.Elapsed.TotalSeconds;
        });

    private static double WithPlantFile(Plant plant, Func<string, double> measure)
    {
        string file = Path.GetTempFileName();
        try
        {
            File.WriteAllText(file, PlantJson(plant));
            return measure(file);
        }
        finally
        {
            File.Delete(file);
        }
    }

    private string RunScript(string name, int threads, params string[] arguments) =>
        Run(threads, ["-B", Path.Combine(AppContext.BaseDirectory, "peer", name), .. arguments])
        ?? throw new InvalidOperationException("The peer failed.");

    private static string PlantJson(Plant plant)
    {
        var network = plant.Network;
        var model = plant.Model;
        return JsonSerializer.Serialize(
            new
            {
                agents = from i in Enumerable.Range(0, network.AgentCount)
                         let states = network.StatesOf(network.StateSet(i))
                         select new
                         {
                             states = network.States(i),
                             inputs = network.Inputs(i),
                             stateSet = network.StateSet(i),
                             observationSet = network.ObservationSet(i),
                             costSet = network.CostSet(i),
                             A = Rows(model.Dynamics[i]).Select(row => row[..states]),
                             B = Rows(model.Dynamics[i]).Select(row => row[states..]),
                             S = Rows(model.Costs.S(i)),
                             R = Rows(model.Costs.R(i)),
                         },
            }
        );

        static double[][] Rows(Matrix matrix) => matrix.ToMathNet().ToRowArrays();
    }

    private string? Run(int threads, params string[] arguments)
    {
        var start = new ProcessStartInfo(python, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = arguments[0] == "-c",
        };

        // Let OpenBLAS pick its own kernels, and keep malloc from handing pages back between iterations.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        start.Environment["MALLOC_TRIM_THRESHOLD_"] = start.Environment["MALLOC_MMAP_THRESHOLD_"] = "2000000000";
        start.Environment["OPENBLAS_NUM_THREADS"] = $"{threads}";
        if (Environment.GetEnvironmentVariable("DOTNET_EnableAVX512") == "0")
        {
            // If this process has been denied AVX-512, so is the peer.
            start.Environment["OPENBLAS_CORETYPE"] = "Haswell";
            start.Environment["NPY_DISABLE_CPU_FEATURES"] = "AVX512F AVX512CD AVX512_SKX AVX512_CLX AVX512_CNL AVX512_ICL";
        }

        try
        {
            using var process = Process.Start(start)!;
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? output : null;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return null;
        }
    }
}
