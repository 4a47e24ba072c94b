using MalspiGen.Experiments;

// Try: dotnet run -- describe Convoy
//      dotnet run -- run Convoy --out results/first
//      dotnet run -- export results/first --as c
return ExperimentCli.Run(args, new Convoy());
