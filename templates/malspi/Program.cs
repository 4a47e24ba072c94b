using MalspiGen.Experiments;
using MalspiGen.Generated;

// The generator lists every [Scenario] class of this project.
// Try: dotnet run -- list
//      dotnet run -- run NAME --out results/first
//      dotnet run -- export results/first --as c
return ExperimentCli.Run(args, AssemblyScenarios.Create());
